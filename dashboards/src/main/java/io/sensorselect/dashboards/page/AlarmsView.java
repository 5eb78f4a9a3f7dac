package io.sensorselect.dashboards.page;

import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.dashboards.history.NetworkHistory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A network's alarms, as {@code /alarms} and the page have them.
 *
 * @param recent the latest that have been cleared, newest first
 */
public record AlarmsView(List<Alarm> standing, List<Alarm> recent) {
  public static AlarmsView of(NetworkHistory history) {
    List<Alarm> recent = new ArrayList<>(history.clearedAlarms());
    Collections.reverse(recent);
    // The status comes up to a second after the alarm that it should lack.
    List<Alarm> standing =
        history.status().map(NetworkStatus::alarms).orElse(List.of()).stream()
            .filter(
                alarm ->
                    recent.stream()
                        .noneMatch(
                            ended ->
                                ended.sensor().equals(alarm.sensor())
                                    && ended.since().equals(alarm.since())))
            .toList();
    return new AlarmsView(standing, recent);
  }
}
