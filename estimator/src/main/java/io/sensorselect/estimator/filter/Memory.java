package io.sensorselect.estimator.filter;

import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.model.CovarianceModel;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * What the sensors last said, kept as three whole frames with a cell for every row of the model.
 * The cell of a sensor that does not report moves as the reporting sensors predict, so its residual
 * against them stays what it was. A residual can therefore be taken under any set of sensors,
 * whichever were awake when it was measured.
 *
 * <ul>
 *   <li>{@code latest} holds each sensor's residual at its last report.
 *   <li>{@code slow} is a running mean of {@code latest}, taken once a round. A round is the time
 *       between two surveys.
 *   <li>{@code anchor} is {@code latest} as it was at the start of the round. From it, an awake
 *       sensor is estimated as if it had slept since then, which shows how long residuals last.
 * </ul>
 *
 * Cells are transformed values, or NaN until the sensor reports. Times are epoch milliseconds.
 */
final class Memory {
  static final long NEVER = Long.MIN_VALUE;

  /** The steps in a round when there are no surveys. A prime, so that it visits every hour. */
  private static final int DEFAULT_ROUND = 11;

  private static final double SLOW_GAIN = 0.15;

  /**
   * Each change of the reporting sensors adds a little noise to a residual. After this many rounds
   * without a report it fades by {@link #SLOW_GAIN} a round, which keeps that noise bounded.
   */
  private static final int ROUNDS_TO_FADE = 4;

  final List<String> sensors;
  final double[] latest;
  final double[] slow;
  final double[] anchor;
  final long[] heard;
  final long[] heardAtAnchor;
  long frameTime = NEVER;
  private long anchorTime = NEVER;

  Memory(List<String> sensors) {
    this.sensors = sensors;
    latest = new double[sensors.size()];
    Arrays.fill(latest, Double.NaN);
    slow = latest.clone();
    anchor = latest.clone();
    heard = new long[sensors.size()];
    Arrays.fill(heard, NEVER);
    heardAtAnchor = heard.clone();
  }

  /** This memory if it has the model's rows, and otherwise a copy that has them. */
  Memory alignedWith(CovarianceModel model) {
    return sensors.equals(model.sensors()) ? this : copyFor(model);
  }

  private Memory copyFor(CovarianceModel model) {
    var copy = new Memory(model.sensors());
    copy.frameTime = frameTime;
    copy.anchorTime = anchorTime;
    for (int from = 0; from < sensors.size(); from++) {
      int to = model.row(sensors.get(from));
      if (to >= 0) {
        copy.latest[to] = latest[from];
        copy.slow[to] = slow[from];
        copy.anchor[to] = anchor[from];
        copy.heard[to] = heard[from];
        copy.heardAtAnchor[to] = heardAtAnchor[from];
      }
    }
    return copy;
  }

  /** Takes a sensor never to have reported. */
  void forget(String sensor) {
    int row = sensors.indexOf(sensor);
    if (row >= 0) {
      latest[row] = Double.NaN;
      slow[row] = Double.NaN;
      anchor[row] = Double.NaN;
      heard[row] = NEVER;
      heardAtAnchor[row] = NEVER;
    }
  }

  /** The rows that reported in the last frame. */
  BitSet heardLast() {
    var rows = new BitSet();
    for (int row = 0; row < heard.length; row++) {
      if (heard[row] == frameTime && frameTime != NEVER) {
        rows.set(row);
      }
    }
    return rows;
  }

  /** Takes in a frame, of which the view must be given every reading. */
  void remember(View view, EstimatorSettings settings) {
    double[] change = view.changeSince(view.latest);
    for (int row = 0; row < latest.length; row++) {
      if (view.isGiven(row)) {
        latest[row] = view.reading(row);
        heard[row] = view.time;
      } else if (heard[row] != NEVER) {
        latest[row] += view.std(row) * view.fit(row).predict(change);
      }
    }
    frameTime = view.time;
    long round =
        settings.step().toMillis()
            * (settings.surveyEvery() > 0 ? settings.surveyEvery() : DEFAULT_ROUND);
    if (anchorTime == NEVER || Math.floorDiv(frameTime, round) > Math.floorDiv(anchorTime, round)) {
      startRound(view, round);
    }
  }

  private void startRound(View view, long round) {
    double[] change = view.changeSince(view.slow);
    for (int row = 0; row < latest.length; row++) {
      if (heard[row] > anchorTime) {
        double before = Double.isNaN(slow[row]) ? view.mean(row) : slow[row];
        slow[row] = before + SLOW_GAIN * (latest[row] - before);
      } else if (heard[row] != NEVER) {
        slow[row] += SLOW_GAIN * view.std(row) * view.fit(row).predict(change);
        if ((frameTime - heard[row]) / round >= ROUNDS_TO_FADE) {
          double fade = SLOW_GAIN * view.std(row);
          double level = view.fit(row).predict(view.now);
          double slowLevel = level - (1 - SLOW_GAIN) * view.fit(row).predict(change);
          latest[row] -= fade * (view.standardise(row, latest[row]) - level);
          slow[row] -= fade * (view.standardise(row, slow[row]) - slowLevel);
        }
      }
    }
    System.arraycopy(latest, 0, anchor, 0, latest.length);
    System.arraycopy(heard, 0, heardAtAnchor, 0, heard.length);
    anchorTime = frameTime;
  }

  void write(StateWriter out) {
    out.putAll(sensors, out::putText).putLong(frameTime).putLong(anchorTime);
    for (int row = 0; row < latest.length; row++) {
      out.putDouble(latest[row]).putDouble(slow[row]).putDouble(anchor[row]);
      out.putLong(heard[row]).putLong(heardAtAnchor[row]);
    }
  }

  static Memory read(StateReader in) {
    var memory = new Memory(in.getAll(in::getText));
    memory.frameTime = in.getLong();
    memory.anchorTime = in.getLong();
    for (int row = 0; row < memory.latest.length; row++) {
      memory.latest[row] = in.getDouble();
      memory.slow[row] = in.getDouble();
      memory.anchor[row] = in.getDouble();
      memory.heard[row] = in.getLong();
      memory.heardAtAnchor[row] = in.getLong();
    }
    return memory;
  }
}
