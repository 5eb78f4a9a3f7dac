package io.sensorselect.ingest.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.time.TimeFormat;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one request or message held: its readings, and the entries that were none. Every refusal is
 * counted but only the first few are kept, so a bad body cannot grow on its way.
 */
public final class Batch implements Entries {
  public static final int REFUSALS_KEPT = 100;

  /** Past this many, a body is not worth reading to its end. */
  static final int MOST_REFUSALS = 10_000;

  /** A few bytes of SenML or line protocol make a reading, so the size of a body is not enough. */
  public static final int MOST_READINGS = 200_000;

  /** The batch has too many readings. */
  public static final class TooLargeException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    TooLargeException() {
      super("the batch is past the limit of " + MOST_READINGS + " readings; send smaller ones");
    }
  }

  /** An entry that was refused. */
  public record Refusal(int entry, Rejection.Reason reason, String detail) {}

  private final String network;
  private final List<Reading> readings = new ArrayList<>();
  private final List<Notice.Battery> batteries = new ArrayList<>();
  private final List<Refusal> refusals = new ArrayList<>();
  private final List<Rejection> rejections = new ArrayList<>();
  private final Rejection.Reason reason;
  private int refused;
  private int skipped;
  private @Nullable String warning;

  public Batch(String network) {
    this(network, Rejection.Reason.MALFORMED);
  }

  private Batch(String network, Rejection.Reason reason) {
    this.network = network;
    this.reason = reason;
  }

  /** A body or message that is refused whole. */
  public static Batch refusedWhole(
      String network, Rejection.Reason reason, byte[] body, String why) {
    Batch batch = new Batch(network, reason);
    batch.refuse(
        1, () -> new String(body, 0, Math.min(body.length, Limits.READING_BYTES), UTF_8), why);
    return batch;
  }

  /** The entries of a JSON array, of JSON Lines, or of a SenML pack. */
  public static Batch ofJson(Origin origin, PayloadMapping mapping, byte[] body) {
    Batch batch = new Batch(origin.network());
    try (JsonParser parser = Json.mapper().createParser(body)) {
      new JsonEntries(origin, mapping, batch).readAll(parser, !isArray(body), body);
      return batch;
    } catch (IOException e) {
      // Text in brackets may be a message of another kind.
      if (isArray(body) && (!mapping.skipOthers() || new String(body, UTF_8).contains("{"))) {
        throw Json.malformed(e)
            .at("after " + Numbers.count(batch.readings.size() + batch.refused, "element"));
      }
    }
    Batch byLine = new Batch(origin.network());
    new JsonEntries(origin, mapping, byLine).readLines(lines(body));
    return byLine;
  }

  private static boolean isArray(byte[] body) {
    for (byte next : body) {
      if (next > ' ') {
        return next == '[';
      }
    }
    return false;
  }

  /** The lines of a body in line protocol. */
  public static Batch ofLineProtocol(
      String network, byte[] body, TimeFormat timestamps, Instant now) {
    Batch batch = new Batch(network);
    new LineProtocol(network, timestamps, now, batch).readAll(lines(body));
    return batch;
  }

  private static Supplier<@Nullable String> lines(byte[] body) {
    String text = new String(body, UTF_8);
    Iterator<String> lines = text.substring(text.startsWith("\uFEFF") ? 1 : 0).lines().iterator();
    return () -> lines.hasNext() ? lines.next() : null;
  }

  @Override
  public void add(int entry, Reading reading) {
    if (!reading.network().equals(network)) {
      throw new BadInputException(
          "the reading names network "
              + Names.quote(reading.network())
              + " but was sent to "
              + Names.quote(network)
              + "; leave that field out");
    }
    if (reading.sensor().contains("\uFFFD")) {
      throw new BadInputException(
          "sensor id " + Names.quote(reading.sensor()) + " is not UTF-8; send it as that");
    }
    if (readings.size() == MOST_READINGS) {
      throw new TooLargeException();
    }
    readings.add(reading);
  }

  @Override
  public void add(Notice.Battery battery) {
    if (batteries.size() == MOST_READINGS) {
      throw new TooLargeException();
    }
    batteries.add(battery);
  }

  @Override
  public void refuse(int entry, Supplier<String> input, String why) {
    if (refused++ < REFUSALS_KEPT) {
      String start = Rejection.malformed(network, input.get(), why).input();
      refusals.add(new Refusal(entry, reason, why));
      rejections.add(new Rejection(network, reason, why, null, null, null, start));
    } else if (refused > MOST_REFUSALS) {
      throw new BadInputException(
          "over "
              + MOST_REFUSALS
              + " entries are bad, so none was kept; the first is entry "
              + refusals.get(0).entry()
              + ": "
              + refusals.get(0).detail());
    }
  }

  @Override
  public void skip() {
    skipped++;
  }

  @Override
  public void warn(String message) {
    warning = warning == null ? message : warning;
  }

  /** Empty when it could not be told. */
  public String network() {
    return network;
  }

  public int skipped() {
    return skipped;
  }

  /** The first remark on how its entries were read. */
  public Optional<String> warning() {
    return Optional.ofNullable(warning);
  }

  public Rejection.Reason reason() {
    return reason;
  }

  public List<Reading> readings() {
    return readings;
  }

  public List<Notice.Battery> batteries() {
    return batteries;
  }

  public int refused() {
    return refused;
  }

  public List<Refusal> refusals() {
    return refusals;
  }

  public Stream<Rejection> rejections() {
    return Stream.concat(
        rejections.stream().limit(1).map(first -> first.firstOf(refused())),
        rejections.stream().skip(1));
  }
}
