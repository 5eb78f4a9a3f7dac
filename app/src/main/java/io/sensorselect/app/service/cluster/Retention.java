package io.sensorselect.app.service.cluster;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Durations;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Has Kafka keep the readings for as long as the networks' {@code keep-readings} asks. It only ever
 * lengthens the topic's retention, so that no edit deletes readings. On an outside cluster it goes
 * only by the networks that set {@code keep-readings}, since a default should not fill its disks.
 */
public record Retention(Admin admin, KafkaSettings kafka, boolean ownBroker) {
  private static final Logger LOG = LoggerFactory.getLogger(Retention.class);
  private static final String KEY = "retention.ms";
  private static final ConfigResource READINGS =
      new ConfigResource(ConfigResource.Type.TOPIC, Topics.READINGS);

  /** A refusal is only logged, and {@code series.csv} says so when readings are gone. */
  public void serve(Collection<NetworkSettings> networks) {
    networks.stream()
        .filter(network -> ownBroker || network.isGiven(Settings.KEEP_READINGS))
        .map(network -> network.get(Settings.KEEP_READINGS))
        .max(Comparator.naturalOrder())
        .ifPresent(this::lengthenTo);
  }

  private void lengthenTo(Duration wanted) {
    try {
      ConfigEntry entry =
          requireNonNull(admin.describeConfigs(List.of(READINGS)).all().get().get(READINGS))
              .get(KEY);
      long millis = entry == null || entry.value() == null ? 0 : Long.parseLong(entry.value());
      if (millis >= 0 && millis < wanted.toMillis()) {
        var change =
            new AlterConfigOp(
                new ConfigEntry(KEY, String.valueOf(wanted.toMillis())), AlterConfigOp.OpType.SET);
        admin.incrementalAlterConfigs(Map.of(READINGS, List.of(change))).all().get();
        LOG.atLevel(ownBroker ? Level.DEBUG : Level.INFO)
            .log("Kafka now keeps the readings for {}.", Durations.format(wanted));
      }
    } catch (ExecutionException e) {
      LOG.warn(
          "keep-readings is {}, but the retention of {} cannot be set ({}). Set its {} to {} or"
              + " more yourself.",
          Durations.format(wanted),
          Topics.READINGS,
          kafka.describe(e),
          KEY,
          wanted.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
