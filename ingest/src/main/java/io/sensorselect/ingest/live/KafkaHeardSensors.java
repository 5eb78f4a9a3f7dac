package io.sensorselect.ingest.live;

import io.sensorselect.core.Names;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.settings.LiveSettings;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.UnaryOperator;

/**
 * Looks for a sensor in its network's status. That lists it only once one of its frames has closed,
 * so a sensor that is not there is looked for in the latest readings too.
 */
public record KafkaHeardSensors(KafkaSettings kafka, LiveSettings networks)
    implements HeardSensors {
  @Override
  public Optional<String> unknown(String network, String sensor) {
    return unknown(network, sensor, String::equals);
  }

  @Override
  public Optional<String> unknownDevice(String network, String device) {
    return unknown(
        network,
        device,
        (id, sensor) ->
            networks
                .network(network)
                .filter(settings -> settings.directory().isPartOf(sensor, id))
                .isPresent());
  }

  private Optional<String> unknown(
      String network, String sensor, BiPredicate<String, String> names) {
    UnaryOperator<String> currentId =
        id -> networks.network(network).map(settings -> settings.currentId(id)).orElse(id);
    String wanted = currentId.apply(sensor);
    Set<String> heard = new TreeSet<>();
    try (var source = new KafkaStatusSource(kafka, network)) {
      source.status().stream()
          .flatMap(status -> status.sensors().stream())
          .forEach(health -> heard.add(currentId.apply(health.sensor())));
      if (heard.stream().noneMatch(id -> names.test(wanted, id))) {
        source.latestSensors().forEach(id -> heard.add(currentId.apply(id)));
      }
    }
    if (heard.stream().anyMatch(id -> names.test(wanted, id))) {
      return Optional.empty();
    }
    String remedy = heard.isEmpty() ? "it has heard none yet" : Names.suggest(wanted, heard);
    return Optional.of(
        "network " + network + " has not heard sensor " + Names.quote(sensor) + "; " + remedy);
  }
}
