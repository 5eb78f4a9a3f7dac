package io.sensorselect.ingest.recording;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Puts any number of readings in order: by time, then by sensor id, then as they were added. It
 * sorts a run at a time in memory (36 bytes a reading), writes full runs to a temporary file (20
 * bytes a reading), and merges them on each pass.
 */
public final class SortedReadings implements Iterable<SortedReadings.Entry>, AutoCloseable {
  /** A run's sort key holds three numbers of this many bits. */
  private static final int BITS = 20;

  private static final int BYTES = Long.BYTES + Integer.BYTES + Double.BYTES;
  private static final int BUFFERED = 2048;

  /** No more readings can be added, through no fault of the row that brought this one. */
  public static final class FullException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    FullException(String message, @Nullable Throwable cause) {
      super(message, cause);
    }
  }

  /** One reading, with its sensor's number. */
  public record Entry(long micros, int sensor, double value) {}

  private final int runLength;
  private final List<String> sensors = new ArrayList<>();
  private final Map<String, Integer> numbers = new HashMap<>();
  private final Map<Integer, Set<Double>> dropped = new HashMap<>();
  private ByteBuffer run = ByteBuffer.allocate(BYTES * BUFFERED);
  private @Nullable FileChannel spill;
  private int spilledRuns;
  private int[] ranks = {};

  public SortedReadings() {
    this(1 << BITS);
  }

  SortedReadings(int runLength) {
    this.runLength = runLength;
  }

  /** The ids in the order of their first readings. A sensor's number is its place in this list. */
  public List<String> sensors() {
    return sensors;
  }

  private int number(String sensor) {
    Integer known = numbers.get(sensor);
    if (known != null) {
      return known;
    }
    if (sensors.size() == Limits.RECORDED_SENSORS) {
      throw new FullException(
          "the recording has over "
              + Limits.RECORDED_SENSORS
              + " sensors, which is the limit; check --sensor-column",
          null);
    }
    sensors.add(Names.sensor(sensor));
    numbers.put(sensor, sensors.size() - 1);
    return sensors.size() - 1;
  }

  /** Adds a reading, and returns its sensor's number. */
  public int add(String id, long micros, double value) {
    int sensor = number(id);
    if (run.position() == runLength * BYTES) {
      spill(sorted());
      run.clear();
    } else if (!run.hasRemaining()) {
      run = ByteBuffer.allocate(2 * run.capacity()).put(run.flip());
    }
    run.putLong(micros).putInt(sensor).putDouble(value);
    return sensor;
  }

  /** Leaves every reading of a sensor that has this value out of all later passes. */
  void drop(int sensor, double value) {
    dropped.computeIfAbsent(sensor, first -> new HashSet<>()).add(value);
  }

  /** Ends the adding. The last run stays in memory. */
  public void finish() {
    run = sorted();
  }

  /** Sorts keys that pack the rank of a reading's time, the rank of its id, and its place. */
  private ByteBuffer sorted() {
    rankSensors();
    int size = run.position() / BYTES;
    long[] times = new long[size];
    Arrays.setAll(times, i -> run.getLong(i * BYTES));
    Arrays.sort(times);
    int distinct = 0;
    for (long time : times) {
      if (distinct == 0 || times[distinct - 1] != time) {
        times[distinct++] = time;
      }
    }
    long[] keys = new long[size];
    for (int i = 0; i < size; i++) {
      long time = Arrays.binarySearch(times, 0, distinct, run.getLong(i * BYTES));
      long sensor = ranks[run.getInt(i * BYTES + Long.BYTES)];
      keys[i] = (time << (2 * BITS)) | (sensor << BITS) | i;
    }
    Arrays.sort(keys);
    ByteBuffer sorted = ByteBuffer.allocate(size * BYTES);
    for (long key : keys) {
      sorted.put(run.array(), (int) (key & ((1 << BITS) - 1)) * BYTES, BYTES);
    }
    return sorted.flip();
  }

  private void rankSensors() {
    ranks = new int[sensors.size()];
    int rank = 0;
    for (int number : new TreeMap<>(numbers).values()) {
      ranks[number] = rank++;
    }
  }

  private void spill(ByteBuffer sorted) {
    try {
      if (spill == null) {
        spill =
            FileChannel.open(
                Files.createTempFile("sensor-select-", ".sort"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
      }
      while (sorted.hasRemaining()) {
        spill.write(sorted);
      }
      spilledRuns++;
    } catch (IOException e) {
      throw new FullException(
          "cannot sort in "
              + System.getProperty("java.io.tmpdir")
              + " ("
              + e.getMessage()
              + "); make room there, or set JAVA_OPTS=-Djava.io.tmpdir=FOLDER",
          e);
    }
  }

  /** A new pass over all the readings; passes do not disturb each other. */
  @Override
  public Iterator<Entry> iterator() {
    return new Merge();
  }

  @Override
  public void close() {
    try {
      if (spill != null) {
        spill.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The merge of the runs. */
  private final class Merge implements Iterator<Entry> {
    private final PriorityQueue<Run> runs = new PriorityQueue<>(this::compare);

    Merge() {
      long bytes = (long) runLength * BYTES;
      for (int i = 0; i < spilledRuns; i++) {
        offer(new Run(i, ByteBuffer.allocate(BYTES * BUFFERED).flip(), i * bytes, (i + 1) * bytes));
      }
      offer(new Run(spilledRuns, run.duplicate(), 0, 0));
    }

    private int compare(Run one, Run other) {
      if (one.micros != other.micros) {
        return Long.compare(one.micros, other.micros);
      }
      return one.sensor != other.sensor
          ? Integer.compare(ranks[one.sensor], ranks[other.sensor])
          : Integer.compare(one.index, other.index);
    }

    private void offer(Run next) {
      while (next.advance()) {
        if (dropped.isEmpty()
            || !dropped.getOrDefault(next.sensor, Set.of()).contains(next.value)) {
          runs.add(next);
          return;
        }
      }
    }

    @Override
    public boolean hasNext() {
      return !runs.isEmpty();
    }

    @Override
    public Entry next() {
      Run first = runs.remove();
      var entry = new Entry(first.micros, first.sensor, first.value);
      offer(first);
      return entry;
    }
  }

  /** One sorted run: what is in its buffer, and then a stretch of the file. */
  private final class Run {
    private final int index;
    private final ByteBuffer buffer;
    private final long end;
    private long position;
    private long micros;
    private int sensor;
    private double value;

    Run(int index, ByteBuffer buffer, long position, long end) {
      this.index = index;
      this.buffer = buffer;
      this.position = position;
      this.end = end;
    }

    boolean advance() {
      if (!buffer.hasRemaining()) {
        if (position == end) {
          return false;
        }
        refill();
      }
      micros = buffer.getLong();
      sensor = buffer.getInt();
      value = buffer.getDouble();
      return true;
    }

    private void refill() {
      buffer.clear().limit((int) Math.min(buffer.capacity(), end - position));
      try {
        while (buffer.hasRemaining()) {
          int read = requireNonNull(spill).read(buffer, position);
          if (read < 0) {
            throw new IOException("the temporary file of sorted readings was cut short");
          }
          position += read;
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      buffer.flip();
    }
  }
}
