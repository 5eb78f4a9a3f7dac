package io.sensorselect.estimator.drift;

import io.sensorselect.core.message.Drift;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the {@link DriftWatch} keeps of one sensor. */
final class Track {
  /** The checks that are kept: those that are judged, and some before them to show the start. */
  static final int HELD = 30;

  final String sensor;

  /**
   * The number of its first check. Peers that were found before it knew another unit, or another
   * level.
   */
  final long first;

  /** Its transformed value at each check, under the check's number modulo {@link #HELD}; or NaN. */
  final double[] values = new double[HELD];

  /** Those that it is judged by. They are older than every check that is judged. */
  @Nullable Peers peers;

  @Nullable Peers nextPeers;

  /** Null unless it is flagged. It has no checks, as those follow from the values. */
  @Nullable Drift flag;

  Track(String sensor, long first) {
    this.sensor = sensor;
    this.first = first;
    Arrays.fill(values, Double.NaN);
  }

  void write(StateWriter out) {
    out.putText(sensor).putLong(first).putDoubles(values);
    out.putOptional(peers, each -> each.write(out)).putOptional(nextPeers, each -> each.write(out));
    out.putOptional(
        flag,
        drift ->
            out.putTime(drift.time())
                .putTime(drift.since())
                .putDouble(drift.offset())
                .putOptional(drift.gain(), out::putDouble));
  }

  static Track read(StateReader in) {
    var track = new Track(in.getText(), in.getLong());
    System.arraycopy(in.getDoubles(), 0, track.values, 0, HELD);
    track.peers = in.getOptional(() -> Peers.read(in));
    track.nextPeers = in.getOptional(() -> Peers.read(in));
    track.flag =
        in.getOptional(
            () ->
                new Drift(
                    in.getTime(),
                    in.getTime(),
                    in.getDouble(),
                    in.getOptional(in::getDouble),
                    List.of()));
    return track;
  }
}
