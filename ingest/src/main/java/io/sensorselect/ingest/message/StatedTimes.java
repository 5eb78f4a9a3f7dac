package io.sensorselect.ingest.message;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.time.TimeFormat;
import io.sensorselect.ingest.time.WrittenTime;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import org.jspecify.annotations.Nullable;

/**
 * Reads the times that messages state, in the spellings that files have. A file's rows can settle
 * whether 01/02 is in January; one message cannot, so such a date needs {@code time-format}.
 */
final class StatedTimes {
  private static final TimeFormat CALENDAR = TimeFormat.calendar(ReadOptions.DateOrder.YMD);
  private static final int LONGEST = 100;

  private final @Nullable TimeFormat format;
  private final @Nullable ZoneId zone;
  private final @Nullable Instant now;

  /** Readings of one frame tend to share their time, and parsing is slow. */
  private String lastText = Instant.EPOCH.toString();

  private Instant last = Instant.EPOCH;

  StatedTimes(PayloadMapping mapping, @Nullable Instant now) {
    this.format = mapping.timeFormat() == null ? null : TimeFormat.named(mapping.timeFormat());
    this.zone = mapping.zone();
    this.now = now;
  }

  /** The time in a field, which is text or a number. */
  Instant read(JsonNode field) {
    String text = field.isValueNode() ? field.asText().strip() : field.toString();
    if (!text.equals(lastText)) {
      last = parse(text);
      lastText = text;
    }
    return last;
  }

  private Instant parse(String text) {
    if (text.length() > LONGEST) {
      return instant(null, text);
    }
    TimeFormat.Stamp stamp = (format == null ? TimeFormat.EPOCH : format).parse(text);
    if (stamp != null) {
      return instant(stamp, text);
    }
    try {
      // This keeps nanoseconds, which the other formats cut off.
      return OffsetDateTime.parse(text).toInstant();
    } catch (DateTimeException notIso) {
      WrittenTime written = format == null ? WrittenTime.of(text) : null;
      return instant(
          written == null || written.order() == null ? null : CALENDAR.parse(text), text);
    }
  }

  private Instant instant(TimeFormat.@Nullable Stamp stamp, String text) {
    if (stamp == null) {
      throw new BadInputException(
          "time "
              + Names.quote(text)
              + (format == null
                  ? " cannot be read; write it like 2014-05-01T01:00:00Z or as a count since 1970,"
                      + " or set time-format"
                  : " does not fit the time-format " + Names.quote(format.name())));
    }
    Instant time = TimeFormat.instant(stamp.micros());
    if (stamp.absolute()) {
      return time;
    }
    if (zone == null) {
      throw new BadInputException(
          "time "
              + Names.quote(text)
              + " has no zone; end it with Z or an offset, or set zone, as in 'zone:"
              + " Europe/Paris'");
    }
    return inZone(LocalDateTime.ofInstant(time, ZoneOffset.UTC), zone);
  }

  /** When the clocks go back an hour repeats, and the arrival tells which half is meant. */
  private Instant inZone(LocalDateTime clock, ZoneId place) {
    ZoneOffsetTransition change = place.getRules().getTransition(clock);
    if (change == null) {
      return clock.atZone(place).toInstant();
    }
    if (change.isGap()) {
      throw new BadInputException(
          clock
              + " does not exist in "
              + place
              + ", where the clocks went forward; if the device keeps winter time, set zone to "
              + change.getOffsetBefore());
    }
    if (now == null) {
      throw new BadInputException(
          clock
              + " came twice in "
              + place
              + ", where the clocks went back; write it with its offset");
    }
    Instant early = clock.toInstant(change.getOffsetBefore());
    Instant late = clock.toInstant(change.getOffsetAfter());
    return Duration.between(early, now).abs().compareTo(Duration.between(late, now).abs()) <= 0
        ? early
        : late;
  }
}
