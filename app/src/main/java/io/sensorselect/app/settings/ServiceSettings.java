package io.sensorselect.app.settings;

import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.devices.WebhookSettings;
import io.sensorselect.core.settings.NetworkSettings;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Everything in a settings file.
 *
 * @param networks by name, in the order of the file
 * @param partitions of topics that are still to be created; null for the default
 * @param replication of those topics; null for the broker's default
 * @param kafkaProperties passed to every Kafka client
 */
public record ServiceSettings(
    Map<String, NetworkSettings> networks,
    List<MqttSettings> mqtt,
    Map<String, WebhookSettings> webhooks,
    @Nullable Integer partitions,
    @Nullable Integer replication,
    Map<String, String> kafkaProperties) {

  /** One network, and defaults for the rest. */
  public static ServiceSettings of(NetworkSettings network) {
    return new ServiceSettings(
        Map.of(network.name(), network), List.of(), Map.of(), null, null, Map.of());
  }

  /** Leaves out the Kafka properties, which may be secrets. */
  @Override
  public String toString() {
    return "settings of " + networks.keySet();
  }
}
