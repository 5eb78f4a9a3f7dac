package io.sensorselect.dashboards.page;

import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.dashboards.history.NetworkHistory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A network's alarms, as {@code /alarms} and the page have them.
 *
 * @param recent the latest that have been cleared, newest first
 */
public record AlarmsView(List<Alarm> standing, List<Alarm> recent) {
  public static AlarmsView of(NetworkHistory history) {
    List<Alarm> sent = new ArrayList<>(history.alarms());
    Collections.reverse(sent);
    // The status follows a clearing by up to a second.
    Map<String, Alarm> latest = new HashMap<>();
    sent.forEach(alarm -> latest.putIfAbsent(alarm.sensor(), alarm));
    List<Alarm> standing =
        history.status().map(NetworkStatus::alarms).orElse(List.of()).stream()
            .filter(alarm -> latest.getOrDefault(alarm.sensor(), alarm).until() == null)
            .toList();
    return new AlarmsView(standing, sent.stream().filter(alarm -> alarm.until() != null).toList());
  }
}
