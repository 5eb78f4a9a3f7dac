package io.sensorselect.estimator.fill;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Durations;
import io.sensorselect.core.FilledCell;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Transform;
import io.sensorselect.core.settings.ValueRange;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fills a record of any length, in parts of bounded size that overlap a little. The command {@code
 * fill} and the route {@code series.csv} both use it, and the same samples give the same cells.
 */
public final class Filler {
  /** A part has up to so many cells, but may have so many steps however many sensors there are. */
  private static final int PART_CELLS = 1_000_000;

  private static final int PART_STEPS = 4_000;

  /** A part sees one in so many of its neighbours' steps. */
  private static final int MARGIN_ONE_IN = 20;

  /** Past so many steps, a record must have readings in one of so many. */
  private static final int STEPS_UNCHECKED = 100_000;

  private static final int READINGS_IN_ONE_OF = 100;

  /** The memory for each cell of a part, and for each of the group that is being filled. */
  private static final int BYTES_IN_A_PART = 32;

  private static final int BYTES_IN_A_GROUP = 160;

  private final Iterable<Sample> samples;
  private final FillRequest request;
  private final Outline outline;
  private final long end;
  private final int partLength;
  private final Map<String, SensorTally> tallies = new LinkedHashMap<>();

  /** Takes the rows in order of time, each with a cell for each of the request's sensors. */
  @FunctionalInterface
  public interface Output {
    void row(Instant time, List<FilledCell> cells) throws IOException;
  }

  /**
   * Goes through the samples once, to lay the record out. They must be in order of time.
   *
   * @throws BadInputException if the record is past a limit
   */
  public Filler(Iterable<Sample> samples, FillRequest request) {
    this(samples, request, PART_CELLS, PART_STEPS);
  }

  Filler(Iterable<Sample> samples, FillRequest request, int partCells, int partSteps) {
    this.samples = samples;
    this.request = request;
    outline = new Outline(samples, request);
    end = request.stepOf(request.shown().last()) + 1;
    long steps = Math.max(1, end - outline.first());
    if (steps > STEPS_UNCHECKED && steps > READINGS_IN_ONE_OF * outline.stepsWithReadings()) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "only %,d of the %,d steps of %s from %s to %s have a reading; look for a wrong date,"
                  + " or take a longer step",
              outline.stepsWithReadings(),
              steps,
              Durations.format(request.step()),
              outline.timeOf(outline.first()),
              outline.timeOf(end - 1)));
    }
    if (outline.columns() > 2 * Limits.SENSORS) {
      throw new BadInputException(
          "the period has "
              + outline.columns()
              + " sensors, counting each again after a reset, and the limit is "
              + 2 * Limits.SENSORS
              + "; take a shorter one");
    }
    long parts = (steps - 1) / Math.max(partSteps, partCells / Math.max(1, outline.columns())) + 1;
    partLength = (int) ((steps - 1) / parts + 1);
    request.sensors().keySet().forEach(sensor -> tallies.put(sensor, new SensorTally()));
  }

  /** The rows that it will write. */
  public long rows() {
    return end - request.stepOf(request.shown().first());
  }

  /** What a person should know of how the record was taken. */
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    if (outline.averaged() > 0) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "%,d readings share their step of %s with another of the same sensor, and each step"
                  + " has their mean; to keep them apart, give a shorter --step",
              outline.averaged(),
              Durations.format(request.step())));
    }
    outline
        .idle()
        .ifPresent(
            idle ->
                warnings.add(
                    "no sensor has a reading from "
                        + idle.first()
                        + " to "
                        + idle.last()
                        + ", which is most of the record and stays missing; look for a wrong"
                        + " date"));
    if (request.transform() == null
        && outline.directions().seesDirections()
        && !outline.directions().seesOnlyDirections()) {
      warnings.add(
          "some sensors seem to read directions in degrees; fill those apart, with --transform"
              + " angle");
    }
    return warnings;
  }

  /** About the most memory that {@link #run} takes. */
  public long bytes() {
    return partLength
        * ((long) BYTES_IN_A_PART * outline.columns()
            + (long) BYTES_IN_A_GROUP * Math.min(outline.columns(), Groups.LARGEST_WHOLE));
  }

  /**
   * Writes the record, and returns what was done for each sensor. {@code progress} is told the
   * share that is done.
   */
  public Map<String, SensorTally> run(Output output, DoubleConsumer progress) throws IOException {
    Transform.Kind transform =
        request.transform() == null && outline.directions().seesOnlyDirections()
            ? Transform.Kind.ANGLE
            : request.transform();
    var frames =
        new Frames(samples, outline, request, transform == null ? Transform.Kind.NONE : transform);
    int margin = partLength / MARGIN_ONE_IN;
    List<double[]> held = new ArrayList<>();
    long top = outline.first();
    for (long start = outline.first(); start < end; start += partLength) {
      long stop = Math.min(end, start + partLength);
      long spent = Math.max(0, start - margin - top);
      held.subList(0, (int) spent).clear();
      top += spent;
      while (top + held.size() < Math.min(end, stop + margin)) {
        held.add(frames.next());
      }
      double done = start - outline.first();
      double length = stop - start;
      new Part(
              held.toArray(double[][]::new),
              top,
              Math.max(start, request.stepOf(request.shown().first())),
              stop)
          .write(
              transform,
              output,
              share -> progress.accept((done + share * length) / (end - outline.first())));
    }
    return tallies;
  }

  private static FilledCell within(ValueRange range, FilledCell cell) {
    return cell.source() == FilledCell.Source.ESTIMATED
        ? new FilledCell(
            cell.source(),
            range.clamp(cell.value()),
            range.clamp(cell.low()),
            range.clamp(cell.high()))
        : cell;
  }

  /**
   * Some rows from the step {@code top} on, of which those from one step up to another are to be
   * written.
   */
  private final class Part {
    private final double[][] rows;
    private final long top;
    private final long from;
    private final long to;

    Part(double[][] rows, long top, long from, long to) {
      this.rows = rows;
      this.top = top;
      this.from = from;
      this.to = to;
    }

    void write(Transform.@Nullable Kind transform, Output output, DoubleConsumer progress)
        throws IOException {
      BitSet[] wanted = Stream.generate(BitSet::new).limit(rows.length).toArray(BitSet[]::new);
      for (long step = from; step < to; step++) {
        speakers(step).filter(column -> column >= 0).forEach(wanted[(int) (step - top)]::set);
      }
      ValueRange valid = transform == Transform.Kind.ANGLE ? ValueRange.ANY : request.valid();
      var table = new FilledTable(rows, request.step(), wanted, transform, progress);
      tallies.forEach(
          (sensor, tally) ->
              outline
                  .columnsOf(sensor)
                  .forEach(
                      column ->
                          tally.add(table.errors(column.number), table.transform(column.number))));
      for (long step = from; step < to; step++) {
        int row = (int) (step - top);
        List<FilledCell> cells =
            speakers(step)
                .mapToObj(
                    column ->
                        column < 0 ? FilledCell.MISSING : within(valid, table.at(row, column)))
                .toList();
        Iterator<FilledCell> each = cells.iterator();
        tallies.values().forEach(tally -> tally.count(each.next().source()));
        output.row(outline.timeOf(step), cells);
      }
    }

    private IntStream speakers(long step) {
      return tallies.keySet().stream()
          .mapToInt(sensor -> outline.speaker(sensor, step, rows[(int) (step - top)]));
    }
  }
}
