package io.sensorselect.core.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.BadInputException;
import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The short cut for our own spelling, against the JSON parser. */
class OwnReadingJsonTest {
  private static final byte[] STRAY = "0123456789.-+eEZT:,{}\"\\ \n\0é".getBytes(UTF_8);

  @Property(tries = 2000, seed = "1")
  void recognisesWhatWeWrite(@ForAll long seed) {
    Reading reading = reading(new Random(seed));

    assertThat(OwnReadingJson.read(ReadingJson.write(reading))).isEqualTo(reading);
  }

  @Property(tries = 200, seed = "2")
  void aDamagedRecordGetsTheParsersAnswerOrItsError(@ForAll long seed) {
    var random = new Random(seed);
    byte[] whole = ReadingJson.write(reading(random));
    for (int at = 0; at < whole.length; at++) {
      // It drops, replaces or adds one byte, and then cuts the record short.
      var damaged = new ByteArrayOutputStream();
      damaged.write(whole, 0, at);
      damaged.write(STRAY, random.nextInt(STRAY.length), random.nextInt(2));
      int rest = at + random.nextInt(2);
      damaged.write(whole, rest, whole.length - rest);
      for (byte[] json : List.of(damaged.toByteArray(), Arrays.copyOf(whole, at))) {
        assertThat(outcome(() -> ReadingJson.read(json, "key")))
            .as(new String(json, UTF_8))
            .isEqualTo(outcome(() -> ReadingJson.parse(json, "key")));
      }
    }
  }

  private static Reading reading(Random random) {
    long nanos = random.nextInt(1_000_000_000) / (long) Math.pow(10, random.nextInt(10));
    Instant time =
        Instant.ofEpochSecond(random.nextLong(-60_000_000_000L, 250_000_000_000L), nanos);
    double value = random.nextGaussian() * Math.pow(10, random.nextInt(-12, 12));
    return new Reading(
        "net-" + random.nextInt(99),
        "roof/" + random.nextInt(99) + " a",
        random.nextBoolean() ? time : time.minusNanos(nanos % 1_000_000),
        random.nextBoolean() ? value : Math.rint(value));
  }

  private static Object outcome(Supplier<Reading> read) {
    try {
      return read.get();
    } catch (BadInputException e) {
      return e.getMessage();
    }
  }
}
