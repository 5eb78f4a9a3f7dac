package io.sensorselect.estimator.store;

import io.sensorselect.core.Names;
import io.sensorselect.core.Transform;
import io.sensorselect.core.settings.StoredSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Converts a network's state from format 1 to format 2. Format 1 has one model, which becomes the
 * only copy, and of its frames only the open ones. Whatever else format 2 adds starts empty. It
 * uses no class whose stored form may change.
 */
final class Format1 {
  private static final long BEFORE_ALL = Long.MIN_VALUE / 2;
  private static final long UNKNOWN_ARRIVAL = Long.MAX_VALUE / 4;
  private static final int STEPS_IN_A_PAGE = 16;

  /** The guess that a ridge starts from, and its strength. */
  private static final double UNEXPLAINED = 0.1;

  private static final double RIDGE_STRENGTH = 3;

  private final PagedBlobs blobs;
  private final StateReader in;

  /** One sensor's readings in an open frame: their sum, and their times within the step. */
  private record Cell(String sensor, double sum, long[] offsets) {}

  private Format1(PagedBlobs blobs) {
    this.blobs = blobs;
    this.in = StateReader.versioned(blobs.get(StoredNetwork.CHECKPOINT));
  }

  static void convert(PagedBlobs blobs) {
    var converter = new Format1(blobs);
    converter.checkpoint();
    converter.journal();
  }

  private void checkpoint() {
    byte[] settings = blobs.get("settings");
    blobs.delete("settings");
    blobs.put("edit/0", settings);

    var body = new StateWriter();
    var copy = new Transcript(in, body);
    copy.numbers(1).list(() -> copy.text().numbers(1)); // Readings, and rejections by reason.
    zeros(body, 29); // The recent ones.
    int firstUnsettledAt = body.size();
    zeros(body, Long.BYTES);
    copy.numbers(1); // The first open step.
    zeros(body, 16); // The frames in each stage, which are counted again.
    clock(copy);
    window(body);
    body.putLong(BEFORE_ALL).putLong(BEFORE_ALL).putLong(Long.MAX_VALUE / 2); // Nothing published.
    zeros(body, 9);

    var state = new StateWriter().putInt(2);
    Instant end = learningState(new Transcript(in, state));
    long next =
        end == null
            ? BEFORE_ALL
            : StoredSettings.read(settings).estimator().stepOf(end.minusMillis(1)) + 1;
    blobs.put("copy/" + next, state.bytes());
    byte[] bytes = body.bytes();
    ByteBuffer.wrap(bytes).putLong(firstUnsettledAt, next);
    var head =
        new StateWriter().putInt(2).putLongs(new long[] {BEFORE_ALL}).putLongs(new long[] {next});
    blobs.put(StoredNetwork.CHECKPOINT, head.putRaw(bytes).bytes());
  }

  private void clock(Transcript copy) {
    copy.numbers(2); // Readings out of order, and the watermark.
    long turns = in.getLong();
    copy.out().putLong(turns);
    copy.numbers(1).count().count(); // The next recount, and the quorums.
    copy.list(
        () -> {
          copy.text().numbers(2).flag().flag();
          zeros(copy.out().putLong(BEFORE_ALL), 52 + 28); // Its upload habit, and its offset.
        });
    zeros(copy.out().putLong(turns), 17 + 24 + 16); // Wrong dates, the standstill, and offsets.
  }

  /** Gives each sensor of the open frames a column, and stores those frames in pages. */
  private void window(StateWriter out) {
    Map<Long, Map<Long, List<Cell>>> pages = new TreeMap<>();
    Map<String, Long> lastSteps = new LinkedHashMap<>();
    in.repeat(
        () -> {
          long step = in.getLong();
          List<Cell> cells = in.getAll(() -> new Cell(in.getWord(), in.getDouble(), in.getLongs()));
          pages
              .computeIfAbsent(Math.floorDiv(step, STEPS_IN_A_PAGE), page -> new TreeMap<>())
              .put(step, cells);
          cells.forEach(cell -> lastSteps.merge(cell.sensor(), step, Math::max));
        });
    List<String> columns = List.copyOf(lastSteps.keySet());
    out.putAll(
        lastSteps.entrySet(),
        last ->
            out.putText(last.getKey())
                .putInt(columns.indexOf(last.getKey()))
                .putLong(last.getValue()));
    out.putAll(pages.keySet(), out::putLong);
    pages.forEach(
        (number, frames) -> {
          int slots =
              frames.keySet().stream()
                  .mapToInt(step -> 1 << Math.floorMod(step, STEPS_IN_A_PAGE))
                  .sum();
          var page = new StateWriter().putInt(slots);
          frames.values().forEach(cells -> frame(cells, columns, page));
          blobs.put("frames/" + number, page.bytes());
        });
  }

  private static void frame(List<Cell> cells, List<String> columns, StateWriter out) {
    double[] sums = new double[columns.size()];
    Arrays.fill(sums, Double.NaN);
    long[] firstOffsets = new long[columns.size()];
    for (Cell cell : cells) {
      Arrays.sort(cell.offsets());
      sums[columns.indexOf(cell.sensor())] = cell.sum();
      firstOffsets[columns.indexOf(cell.sensor())] = cell.offsets()[0];
    }
    out.putInt(cells.stream().mapToInt(cell -> cell.offsets().length).sum());
    out.putDoubles(sums).putLongs(firstOffsets).putLongs(new long[0]);
    out.putAll(
        cells.stream().filter(cell -> cell.offsets().length > 1).toList(),
        cell -> out.putInt(columns.indexOf(cell.sensor())).putLongs(cell.offsets()));
  }

  /** Returns the end of the last frame that was learnt from. */
  private @Nullable Instant learningState(Transcript copy) {
    StateWriter out = copy.out();
    copy.list(
        () -> copy.text().optional(copy::time).numbers(5).text().count().numbers(2)); // Sensors.
    copy.list(() -> copy.time().list(copy::text).doubles()); // Waiting frames.
    copy.optional(() -> model(copy));
    zeros(out, Integer.BYTES); // The survey gate.
    emptyFilter(out);
    copy.numbers(1).flag().flag().optional(copy::time); // The schedule, up to its start.
    Instant end = in.getOptional(in::getTime);
    out.putOptional(end, out::putTime).putRaw(in.getRest());
    return end;
  }

  private void model(Transcript copy) {
    StateWriter out = copy.out();
    copy.list(copy::text);
    double weight = in.getDouble();
    out.putDouble(weight);
    copy.doubles().list(copy::doubles).time();
    out.putText("NONE").putDouble(Transform.NONE.scale());
    zeros(out.putDouble(UNEXPLAINED), 16); // The ridge's weight, and the tails.
    copy.count().numbers(1); // How far Σ has moved from its frozen copy.
    copy.optional(
        () -> {
          out.putDouble(RIDGE_STRENGTH * UNEXPLAINED / Math.max(1, weight));
          copy.doubles().list(copy::doubles);
        });
    copy.list(() -> copy.text().count()); // The rows without a mean.
  }

  private static void emptyFilter(StateWriter out) {
    out.putInt(0).putLong(Long.MIN_VALUE).putLong(Long.MIN_VALUE); // The memory.
    IntStream.range(0, 12).forEach(age -> out.putDoubles(new double[6])); // The persistence.
    zeros(out, 32 + 16); // Two slopes, and the bands' calibration.
    zeros(out.putDouble(1), 20); // Their usual volatility, and the rest.
  }

  /** Its journal has readings alone, without their arrival. */
  private void journal() {
    int number = 0;
    for (byte[] page : blobs.pages(Journal.BLOB)) {
      var out = new StateWriter();
      for (var old = new StateReader(page); old.hasMore(); ) {
        String sensor = old.getWord();
        Instant time = old.getTime();
        double value = old.getDouble();
        // It allowed an id of no-break spaces alone, which no reading can have now.
        if (!Names.normalised(sensor).isBlank()) {
          out.putByte((byte) 0)
              .putText(sensor)
              .putTime(time)
              .putDouble(value)
              .putLong(UNKNOWN_ARRIVAL);
        }
      }
      blobs.putPage(Journal.BLOB, number++, out.bytes());
    }
  }

  private static void zeros(StateWriter out, int bytes) {
    out.putRaw(new byte[bytes]);
  }
}
