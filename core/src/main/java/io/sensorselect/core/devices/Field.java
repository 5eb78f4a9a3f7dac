package io.sensorselect.core.devices;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.control.SensorSchedule;
import java.util.List;
import java.util.stream.Stream;

/** A number of a schedule that a message to a device can carry. */
public enum Field {
  PERIOD_SECONDS("periodSeconds"),
  PERIOD_MINUTES("periodMinutes"),
  PHASE_SECONDS("phaseSeconds"),
  VALID_UNTIL_SECONDS("validUntilSeconds");

  final String word;

  Field(String word) {
    this.word = word;
  }

  static List<String> words() {
    return Stream.of(values()).map(field -> field.word).toList();
  }

  static Field named(String word) {
    if (!words().contains(word)) {
      throw new BadInputException(
          "no number is called " + Names.quote(word) + "; " + Names.suggest(word, words()));
    }
    return values()[words().indexOf(word)];
  }

  long of(SensorSchedule schedule) {
    return switch (this) {
      case PERIOD_SECONDS -> schedule.period().toSeconds();
      case PERIOD_MINUTES -> schedule.period().toMinutes();
      case PHASE_SECONDS -> schedule.phaseSeconds().longValue();
      case VALID_UNTIL_SECONDS -> schedule.validUntilSeconds();
    };
  }
}
