package io.sensorselect.core.message;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.fasterxml.jackson.core.io.NumberInput;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a reading that is spelled exactly as {@link ReadingJson#write} spells it, with ids in
 * plain ASCII. Nearly every record of the readings topic is, and a JSON parser for each took a
 * sixth of the estimator's time. It judges nothing: any other bytes are left to that parser.
 */
final class OwnReadingJson {
  private static final byte[] BEFORE_NETWORK = ascii("{\"version\":1,\"network\":\"");
  private static final byte[] BEFORE_SENSOR = ascii("\",\"sensor\":\"");
  private static final byte[] BEFORE_TIME = ascii("\",\"time\":\"");
  private static final byte[] BEFORE_VALUE = ascii("Z\",\"value\":");
  private static final int NANO_DIGITS = 9;
  private static final int LONGEST_NUMBER = 32;

  private final byte[] json;
  private int at;
  private boolean matches = true;

  private OwnReadingJson(byte[] json) {
    this.json = json;
  }

  /** Null if the bytes are spelled in any other way. */
  static @Nullable Reading read(byte[] json) {
    try {
      return new OwnReadingJson(json).reading();
    } catch (DateTimeException noSuchDate) {
      return null;
    }
  }

  private @Nullable Reading reading() {
    String network = expect(BEFORE_NETWORK).id();
    String sensor = expect(BEFORE_SENSOR).id();
    Instant time = expect(BEFORE_TIME).time();
    double value = expect(BEFORE_VALUE).number();
    expect('}');
    return matches && at == json.length ? new Reading(network, sensor, time, value) : null;
  }

  private String id() {
    int from = at;
    while (matches && peek() >= ' ' && peek() != '"' && peek() != '\\') {
      at++;
    }
    return textFrom(from);
  }

  private Instant time() {
    int year = digits(4);
    int month = expect('-').digits(2);
    int day = expect('-').digits(2);
    int hour = expect('T').digits(2);
    int minute = expect(':').digits(2);
    int second = expect(':').digits(2);
    int nanos = 0;
    if (skip('.')) {
      matches &= isDigit();
      for (int place = 0; place < NANO_DIGITS; place++) {
        nanos = 10 * nanos + (isDigit() ? json[at++] - '0' : 0);
      }
    }
    return matches
        ? LocalDateTime.of(year, month, day, hour, minute, second, nanos).toInstant(ZoneOffset.UTC)
        : Instant.EPOCH;
  }

  /** A double is written with a point, and perhaps an exponent. */
  private double number() {
    int from = at;
    skip('-');
    if (!skip('0')) {
      skipDigits();
    }
    expect('.').skipDigits();
    if (skip('E')) {
      skip('-');
      skipDigits();
    }
    matches &= at - from <= LONGEST_NUMBER;
    return matches ? NumberInput.parseDouble(textFrom(from), true) : 0;
  }

  private int digits(int count) {
    int number = 0;
    for (int i = 0; i < count; i++) {
      matches &= isDigit();
      number = 10 * number + (matches ? json[at++] - '0' : 0);
    }
    return number;
  }

  /** Passes one digit or more. */
  private void skipDigits() {
    matches &= isDigit();
    while (isDigit()) {
      at++;
    }
  }

  private OwnReadingJson expect(byte[] text) {
    int end = Math.min(json.length, at + text.length);
    matches &= Arrays.equals(json, at, end, text, 0, text.length);
    at = end;
    return this;
  }

  private OwnReadingJson expect(char wanted) {
    matches &= skip(wanted);
    return this;
  }

  private boolean skip(char wanted) {
    boolean found = peek() == wanted;
    at += found ? 1 : 0;
    return found;
  }

  private boolean isDigit() {
    return peek() >= '0' && peek() <= '9';
  }

  /** Negative at the end, and for a byte that is not ASCII. */
  private int peek() {
    return at < json.length ? json[at] : -1;
  }

  private String textFrom(int from) {
    return new String(json, from, at - from, US_ASCII);
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }
}
