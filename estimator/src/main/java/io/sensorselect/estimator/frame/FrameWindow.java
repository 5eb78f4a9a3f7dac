package io.sensorselect.estimator.frame;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Transform;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.estimator.codec.Blobs;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A network's recent readings, as frames by step number. What it holds depends on which readings
 * came, and not on their order. Each sensor has a column, which is reused once no frame needs it.
 */
public final class FrameWindow {
  /** Before any step. It is far enough from the end of the range to do sums with. */
  public static final long BEFORE_ALL = Long.MIN_VALUE / 2;

  /** After any step. */
  public static final long AFTER_ALL = Long.MAX_VALUE / 2;

  private static final String PAGE = "frames/";

  private final NavigableMap<Long, FramePage> pages = new TreeMap<>();
  private final Set<Long> deletedPages = new HashSet<>();
  private final Map<String, Column> columns = new HashMap<>();
  private final BitSet taken = new BitSet();
  private @Nullable List<Column> inOrderOfId;

  /** The page that was last looked up, since the next reading usually needs it too. */
  private @Nullable FramePage recent;

  private long recentNumber;

  private static final class Column {
    private final String sensor;
    private final int number;
    private long lastStep = BEFORE_ALL;

    Column(String sensor, int number) {
      this.sensor = sensor;
      this.number = number;
    }
  }

  public boolean has(long step) {
    FramePage page = find(step);
    return page != null && page.has(slotOf(step));
  }

  /** The first step from this one on that has a frame, or {@link #AFTER_ALL}. */
  public long ceiling(long step) {
    if (has(step)) {
      return step;
    }
    for (var page = pages.ceilingEntry(pageOf(step));
        page != null;
        page = pages.higherEntry(page.getKey())) {
      long start = page.getKey() * FramePage.STEPS;
      int slot = page.getValue().ceiling(start > step ? 0 : slotOf(step));
      if (slot >= 0) {
        return start + slot;
      }
    }
    return AFTER_ALL;
  }

  /** The last step up to this one that has a frame, or {@link #BEFORE_ALL}. */
  public long floor(long step) {
    for (var page = pages.floorEntry(pageOf(step));
        page != null;
        page = pages.lowerEntry(page.getKey())) {
      long start = page.getKey() * FramePage.STEPS;
      int slot = page.getValue().floor((int) Math.min(FramePage.STEPS - 1, step - start));
      if (slot >= 0) {
        return start + slot;
      }
    }
    return BEFORE_ALL;
  }

  /** The steps that have a frame, from one step up to but not including another. */
  LongStream steps(long from, long to) {
    return LongStream.iterate(ceiling(from), step -> step < to, step -> ceiling(step + 1));
  }

  /** The frame of a step that has one. */
  public Frame frame(long step, EstimatorSettings settings) {
    if (inOrderOfId == null) {
      inOrderOfId =
          columns.values().stream().sorted(Comparator.comparing(column -> column.sensor)).toList();
    }
    FrameReadings readings = at(step);
    String[] sensors = new String[columns.size()];
    double[] values = new double[sensors.length];
    int size = 0;
    for (Column column : inOrderOfId) {
      if (readings.has(column.number)) {
        sensors[size] = column.sensor;
        values[size++] = readings.value(column.number);
      }
    }
    return new Frame(
        settings.startOf(step), Arrays.copyOf(sensors, size), Arrays.copyOf(values, size));
  }

  /** A sensor's value in each of some steps, or NaN. */
  public DoubleStream values(String sensor, long from, long to) {
    Column column = columns.get(sensor);
    return LongStream.range(from, to)
        .mapToDouble(
            step ->
                column != null && has(step) && at(step).has(column.number)
                    ? at(step).value(column.number)
                    : Double.NaN);
  }

  /**
   * Hands on every sensor's values in some steps, in order of time. Each sensor is asked once for
   * its taker, which may be null.
   */
  public void scan(long from, long to, Function<String, @Nullable DoubleConsumer> takers) {
    FrameReadings[] frames = steps(from, to).mapToObj(this::at).toArray(FrameReadings[]::new);
    for (Column column : columns.values()) {
      DoubleConsumer taker = takers.apply(column.sensor);
      for (int i = 0; taker != null && i < frames.length; i++) {
        if (frames[i].has(column.number)) {
          taker.accept(frames[i].value(column.number));
        }
      }
    }
  }

  /** Notes that the model refused a value, and returns whether that is news. */
  public boolean screenOut(long step, String sensor) {
    Column column = columns.get(sensor);
    if (column == null || !has(step) || !at(step).screenOut(column.number)) {
      return false;
    }
    page(step).changed();
    return true;
  }

  /** Lets go of the frames that will never be learnt from again. */
  public void dropBefore(long step) {
    steps(BEFORE_ALL, step).forEach(this::remove);
    for (Column column : List.copyOf(columns.values())) {
      if (column.lastStep < step) {
        release(column);
      }
    }
  }

  FrameReadings.Outcome add(
      String sensor, long step, long offset, double value, Transform.Kind kind) {
    Column column = column(sensor);
    FramePage page = find(step);
    if (page == null) {
      page = new FramePage();
      pages.put(pageOf(step), page);
    }
    if (!page.has(slotOf(step))) {
      page.set(slotOf(step), new FrameReadings());
    }
    FrameReadings frame = page.get(slotOf(step));
    frame.widen(taken.length());
    FrameReadings.Outcome outcome = frame.add(column.number, offset, value, kind);
    if (outcome == FrameReadings.Outcome.ADDED) {
      column.lastStep = Math.max(column.lastStep, step);
      page.changed();
    }
    return outcome;
  }

  int sensors(long step) {
    FrameReadings frame = at(step);
    return (int) taken.stream().filter(frame::has).count();
  }

  int readings(long step) {
    return at(step).readings();
  }

  /** The last step from one step to another, both included, in which a sensor has a reading. */
  long lastOf(String sensor, long from, long to) {
    Column column = columns.get(sensor);
    for (long step = floor(to);
        column != null && step > BEFORE_ALL && step >= from;
        step = floor(step - 1)) {
      if (at(step).has(column.number)) {
        return step;
      }
    }
    return BEFORE_ALL;
  }

  void settle(long step) {
    if (at(step).settle()) {
      page(step).changed();
    }
  }

  void remove(long step) {
    FramePage page = page(step);
    page.set(slotOf(step), null);
    if (page.isEmpty()) {
      pages.remove(pageOf(step));
      recent = null;
      deletedPages.add(pageOf(step));
    }
  }

  /** Takes a sensor out of every frame. */
  void forget(String sensor) {
    Column column = columns.get(sensor);
    if (column != null) {
      changeAll(frame -> frame.clear(column.number));
      release(column);
    }
  }

  /** Gives sensors other ids. Where both ids have readings in a frame, the new id's stand. */
  void rename(UnaryOperator<String> ids) {
    for (Column from : List.copyOf(columns.values())) {
      if (!ids.apply(from.sensor).equals(from.sensor)) {
        Column to = column(ids.apply(from.sensor));
        to.lastStep = Math.max(to.lastStep, from.lastStep);
        changeAll(frame -> frame.move(from.number, to.number));
        release(from);
      }
    }
  }

  private void changeAll(Consumer<FrameReadings> change) {
    for (long step : steps(BEFORE_ALL, AFTER_ALL).toArray()) {
      change.accept(at(step));
      page(step).changed();
      if (readings(step) == 0) {
        remove(step);
      }
    }
  }

  private Column column(String sensor) {
    Column column = columns.get(sensor);
    return column != null ? column : take(new Column(sensor, taken.nextClearBit(0)));
  }

  private Column take(Column column) {
    columns.put(column.sensor, column);
    taken.set(column.number);
    inOrderOfId = null;
    return column;
  }

  private void release(Column column) {
    columns.remove(column.sensor);
    taken.clear(column.number);
    inOrderOfId = null;
  }

  private FrameReadings at(long step) {
    return page(step).get(slotOf(step));
  }

  private FramePage page(long step) {
    return requireNonNull(find(step));
  }

  private @Nullable FramePage find(long step) {
    if (recent == null || recentNumber != pageOf(step)) {
      recentNumber = pageOf(step);
      recent = pages.get(recentNumber);
    }
    return recent;
  }

  private static long pageOf(long step) {
    return Math.floorDiv(step, FramePage.STEPS);
  }

  private static int slotOf(long step) {
    return Math.floorMod(step, FramePage.STEPS);
  }

  /** Writes the columns and the list of pages, and stores the pages that have changed. */
  void write(StateWriter out, Blobs blobs) {
    out.putAll(
        columns.values(),
        column -> out.putText(column.sensor).putInt(column.number).putLong(column.lastStep));
    out.putAll(pages.keySet(), out::putLong);
    deletedPages.forEach(number -> blobs.delete(PAGE + number));
    deletedPages.clear();
    pages.forEach(
        (number, page) -> {
          byte[] fresh = page.pack();
          if (fresh != null) {
            blobs.put(PAGE + number, fresh);
          }
        });
  }

  void read(StateReader in, Blobs blobs) {
    in.repeat(() -> take(new Column(in.getText(), in.getInt())).lastStep = in.getLong());
    for (long number : in.getAll(in::getLong)) {
      pages.put(number, new FramePage(blobs.get(PAGE + number)));
    }
  }
}
