package io.sensorselect.estimator.drift;

import io.sensorselect.core.Transform;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.model.CovarianceModel;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The latest checks of every sensor, and what each sensor's {@link Peers} expected at them. */
final class Checks {
  /** A check counts if the peers that reported make up this share of the prediction. */
  private static final double LEAST_SHARE = 0.3;

  private final Map<String, Track> tracks = new LinkedHashMap<>();
  private long[] times = new long[0];
  private long count;

  long count() {
    return count;
  }

  /** The time of the last check, in milliseconds. There must have been one. */
  long lastTime() {
    return times[slot(count - 1)];
  }

  Collection<Track> tracks() {
    return tracks.values();
  }

  @Nullable Track track(String sensor) {
    return tracks.get(sensor);
  }

  /** Whether a sensor is watched, and not flagged. */
  boolean isSound(String sensor) {
    Track track = tracks.get(sensor);
    return track != null && track.flag == null;
  }

  void add(Frame frame, Transform transform) {
    int slot = slot(count);
    times = times.length == 0 ? new long[Track.HELD] : times;
    times[slot] = frame.time().toEpochMilli();
    tracks.values().forEach(track -> track.values[slot] = Double.NaN);
    double[] images = frame.values();
    transform.applyToFrame(images);
    for (int position = 0; position < images.length; position++) {
      tracks.computeIfAbsent(frame.sensorAt(position), sensor -> new Track(sensor, count))
              .values[slot] =
          images[position];
    }
    count++;
  }

  private static int slot(long check) {
    return (int) (check % Track.HELD);
  }

  /**
   * Compares a sensor with those of its peers that can be trusted, at up to so many of the latest
   * checks.
   */
  Comparison compare(Track track, Peers peers, int latest) {
    int span = (int) Math.min(latest, count);
    double[] sums = new double[span];
    double[] shares = new double[span];
    int start = slot(count - span);
    for (Peers.Peer peer : peers.members()) {
      Track other = trusted(peer, peers);
      for (int i = 0; other != null && i < span; i++) {
        double value = other.values[(start + i) % Track.HELD];
        if (!Double.isNaN(value)) {
          sums[i] += peer.weight() * (value - peer.mean());
          shares[i] += peer.share();
        }
      }
    }
    long[] at = new long[span];
    double[] readings = new double[span];
    int kept = 0;
    for (int i = 0; i < span; i++) {
      int slot = (start + i) % Track.HELD;
      if (shares[i] >= LEAST_SHARE && !Double.isNaN(track.values[slot])) {
        at[kept] = times[slot];
        readings[kept] = track.values[slot];
        sums[kept++] = peers.mean() + sums[i] / shares[i];
      }
    }
    return new Comparison(
        Arrays.copyOf(at, kept), Arrays.copyOf(readings, kept), Arrays.copyOf(sums, kept));
  }

  private @Nullable Track trusted(Peers.Peer peer, Peers peers) {
    Track other = tracks.get(peer.sensor());
    return other != null && other.flag == null && other.first <= peers.made() ? other : null;
  }

  /** Rewrites a sensor's row of Σ, so that it reads what its peers expect, taken through a line. */
  void relate(String sensor, Peers peers, Comparison.Line line, CovarianceModel model) {
    List<Peers.Peer> left =
        peers.members().stream()
            .filter(peer -> trusted(peer, peers) != null && model.row(peer.sensor()) >= 0)
            .toList();
    double share = left.stream().mapToDouble(Peers.Peer::share).sum();
    if (share < LEAST_SHARE || model.row(sensor) < 0) {
      return;
    }
    double mean = peers.mean();
    for (Peers.Peer peer : left) {
      mean += peer.weight() / share * (model.mean(model.row(peer.sensor())) - peer.mean());
    }
    model.relate(
        sensor,
        line.at(mean),
        left.stream().map(Peers.Peer::sensor).toList(),
        left.stream().mapToDouble(peer -> line.gain() * peer.weight() / share).toArray(),
        Math.max(1, Math.abs(line.gain())) * peers.error() * peers.std());
  }

  void forget(String sensor) {
    tracks.remove(sensor);
  }

  /** Drops the values, whose times were wrong, and keeps the peers and the flags. */
  void forgetValues() {
    tracks.values().forEach(track -> Arrays.fill(track.values, Double.NaN));
  }

  void clear() {
    tracks.clear();
    count = 0;
  }

  void write(StateWriter out) {
    out.putLong(count).putLongs(times).putAll(tracks.values(), track -> track.write(out));
  }

  void read(StateReader in) {
    count = in.getLong();
    times = in.getLongs();
    in.getAll(() -> Track.read(in)).forEach(track -> tracks.put(track.sensor, track));
  }
}
