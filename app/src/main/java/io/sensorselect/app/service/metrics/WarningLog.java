package io.sensorselect.app.service.metrics;

import io.sensorselect.core.message.Warning;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs each kind of warning on a network when it begins, and when it ends. */
final class WarningLog {
  private static final Logger LOG = LoggerFactory.getLogger(WarningLog.class);

  private final Map<String, Set<Warning.Kind>> standing = new ConcurrentHashMap<>();

  void accept(String network, List<Warning> warnings) {
    Set<Warning.Kind> now = Warning.kinds(warnings);
    Set<Warning.Kind> before = Objects.requireNonNullElse(standing.put(network, now), Set.of());
    for (Warning warning : warnings) {
      if (!before.contains(warning.kind())) {
        LOG.warn(
            "Network {} ({}): {}",
            network,
            warning.kind().word(),
            warning.message().replaceAll("\\p{Cc}", "?"));
      }
    }
    before.stream()
        .filter(kind -> !now.contains(kind))
        .forEach(kind -> LOG.info("Network {}: the warning '{}' has ended", network, kind.word()));
  }
}
