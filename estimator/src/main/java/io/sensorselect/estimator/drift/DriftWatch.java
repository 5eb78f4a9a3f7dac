package io.sensorselect.estimator.drift;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.Transform;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Drift;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.model.CovarianceModel;
import io.sensorselect.estimator.model.Predictor;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Flags the sensors whose offset or gain has moved against the others. At each survey it compares
 * the last 20 with what each sensor's {@link Peers} expected, by a Σ from before those surveys.
 * {@code benchmarks/run drift} measures what the constants below find, and what they flag in vain.
 *
 * <p>A flagged sensor is distrusted, unless it is a target. Nothing can stand in for a target's own
 * readings: with them left out, one slow seasonal swing at a target doubled the error on the
 * groundwater recording.
 */
public final class DriftWatch {
  /** The checks that are judged together. New peers wait as many before they are used. */
  private static final int JUDGED = 20;

  private static final int FEWEST_JUDGED = 12;

  /** A row of Σ from fewer values is no standard to hold a sensor to. */
  private static final int FEWEST_VALUES = 80;

  /**
   * Checks that are closer than this would see the same weather. It is also their period without
   * surveys.
   */
  private static final int STEPS_APART = 11;

  /**
   * A drift is so many times the scatter about it, the peers' usual error, and the offset that a
   * quarter of the others have.
   */
  private static final double TIMES_THE_SCATTER = 2;

  private static final double TIMES_THE_ERROR = 1.25;
  private static final double TIMES_THE_OTHERS = 3.5;

  /** A line is fitted only to readings that are often off by this share of what flags them. */
  private static final double SHARE_FOR_A_CLOSER_LOOK = 0.75;

  /** A sensor agrees again within this share of what flags it, and with a gain this close to 1. */
  private static final double SHARE_TO_AGREE = 0.5;

  private static final double GAIN_TO_AGREE = 0.3;

  private final Checks checks = new Checks();

  /** The flagged sensors apart from the targets. */
  private final Set<String> distrusted = new HashSet<>();

  /** A sensor that is off, by so many of its standard deviations. */
  private record Suspect(Track track, Peers peers, Comparison.Line line, double size) {}

  public boolean distrusts(String sensor) {
    return distrusted.contains(sensor);
  }

  /** The frame without the sensors that it distrusts. */
  public Frame trusted(Frame frame) {
    return distrusted.isEmpty() ? frame : frame.only(sensor -> !distrusts(sensor));
  }

  /** A flagged sensor's drift, with its latest checks. */
  public @Nullable Drift of(String sensor, Transform transform) {
    Track track = checks.track(sensor);
    if (track == null || track.flag == null || track.peers == null) {
      return null;
    }
    Comparison all = checks.compare(track, track.peers, Track.HELD).inUnits(transform);
    return new Drift(
        track.flag.time(),
        track.flag.since(),
        track.flag.offset(),
        track.flag.gain(),
        IntStream.range(0, all.size())
            .mapToObj(
                i ->
                    new Drift.Check(
                        Instant.ofEpochMilli(all.times()[i]), all.readings()[i], all.expected()[i]))
            .toList());
  }

  /**
   * Looks at a screened frame that Σ has not learnt from yet, and returns whether it has flagged or
   * cleared a sensor. One that it distrusts gets back the row of Σ that it had against its peers.
   *
   * @param values how many values a sensor has given so far
   */
  public boolean look(
      Frame frame,
      Plan plan,
      CovarianceModel model,
      NetworkSettings network,
      ToLongFunction<String> values) {
    EstimatorSettings settings = network.estimator();
    if (!isDue(frame.time(), plan, settings)) {
      return false;
    }
    double limit = settings.get(Settings.DRIFT_LIMIT);
    if (limit == 0) {
      return false;
    }
    checks.add(frame, model.transform());
    Predictor sigma = model.predictor(settings);
    if ((checks.count() - 1) % JUDGED == 0) {
      renewPeers(model, sigma, values);
    }
    boolean changed = false;
    List<Suspect> suspects = new ArrayList<>();
    for (Track track : checks.tracks()) {
      if (track.flag == null) {
        suspect(track, model, sigma, limit).ifPresent(suspects::add);
      } else if (agreesAgain(track, model, sigma, limit)) {
        track.flag = null;
        track.nextPeers = track.peers;
        changed = true;
      }
    }
    for (Suspect found : standingOut(suspects, frame.time(), model, sigma, limit)) {
      changed = true;
      if (!network.targets().contains(found.track.sensor)) {
        checks.relate(found.track.sensor, found.peers, Comparison.Line.IDENTITY, model);
      }
    }
    if (changed) {
      follow(network);
    }
    return changed;
  }

  /** Takes on a network's targets, and forgets everything if it has no {@code drift-limit}. */
  public void follow(NetworkSettings network) {
    if (network.get(Settings.DRIFT_LIMIT) == 0) {
      clear();
    }
    distrusted.clear();
    flagged().stream()
        .filter(sensor -> !network.targets().contains(sensor))
        .forEach(distrusted::add);
  }

  public List<String> flagged() {
    return checks.tracks().stream()
        .filter(track -> track.flag != null)
        .map(track -> track.sensor)
        .toList();
  }

  private boolean isDue(Instant time, Plan plan, EstimatorSettings settings) {
    return plan.isSurvey(time)
        && (checks.count() == 0
            || Math.abs(time.toEpochMilli() - checks.lastTime())
                >= STEPS_APART * settings.stepMillis());
  }

  /**
   * A flagged sensor keeps the peers that flagged it, unless too few of them are left to clear it.
   */
  private void renewPeers(CovarianceModel model, Predictor sigma, ToLongFunction<String> values) {
    List<String> sensors = model.sensors();
    boolean[] sound = new boolean[sensors.size()];
    for (int row = 0; row < sound.length; row++) {
      sound[row] =
          sigma.std(row) > 0
              && values.applyAsLong(sensors.get(row)) >= FEWEST_VALUES
              && checks.isSound(sensors.get(row));
    }
    int[][] alike = Peers.mostAlike(sound, sigma);
    for (Track track : checks.tracks()) {
      int row = model.row(track.sensor);
      if (row < 0 || sigma.std(row) == 0) {
        continue;
      }
      Peers fresh = Peers.of(row, alike[row], model, sigma, checks.count());
      if (sound[row]) {
        track.peers = track.nextPeers;
        track.nextPeers = fresh;
      } else if (track.flag != null
          && fresh != null
          && checks.compare(track, requireNonNull(track.peers), JUDGED).size() < FEWEST_JUDGED) {
        track.peers = fresh;
      }
    }
  }

  private Optional<Suspect> suspect(
      Track track, CovarianceModel model, Predictor sigma, double limit) {
    Peers peers = track.peers;
    if (peers == null) {
      return Optional.empty();
    }
    double std = std(track, peers, model, sigma);
    double least = std * Math.max(limit, TIMES_THE_ERROR * peers.error());
    // Most sensors are cleared by their last check alone, at a twentieth of the cost.
    if (!checks.compare(track, peers, 1).isOftenOffBy(SHARE_FOR_A_CLOSER_LOOK * least)) {
      return Optional.empty();
    }
    Comparison latest = checks.compare(track, peers, JUDGED);
    if (latest.size() < FEWEST_JUDGED || !latest.isOftenOffBy(SHARE_FOR_A_CLOSER_LOOK * least)) {
      return Optional.empty();
    }
    Comparison.Line line = latest.line();
    // No fault turns a sensor upside down. Such a line says that its peers lead or lag it.
    double size = line.gain() < 0 ? 0 : latest.departure(line);
    double beyondTheUsual = latest.distanceFrom(peers.mean()) / peers.std();
    return size > Math.max(least, limit * std * beyondTheUsual)
            && size > TIMES_THE_SCATTER * latest.scatter(line)
        ? Optional.of(new Suspect(track, peers, line, size / peers.std()))
        : Optional.empty();
  }

  /** In a season that varies more than the peers have seen, their errors are larger too. */
  private static double std(Track track, Peers peers, CovarianceModel model, Predictor sigma) {
    int row = model.row(track.sensor);
    return Math.max(peers.std(), row < 0 ? 0 : sigma.std(row));
  }

  /**
   * Gives a flag to those suspects that stand out. A drifting sensor makes its peers look wrong, so
   * each is judged again without the worse ones. And a change that over a quarter of the sensors
   * share is weather.
   */
  private List<Suspect> standingOut(
      List<Suspect> suspects, Instant time, CovarianceModel model, Predictor sigma, double limit) {
    suspects.sort(Comparator.comparingDouble(Suspect::size).reversed());
    List<Suspect> confirmed = new ArrayList<>();
    for (Suspect first : suspects) {
      suspect(first.track, model, sigma, limit)
          .ifPresent(
              again -> {
                long onset = checks.compare(again.track, again.peers, Track.HELD).onset(again.line);
                again.track.flag =
                    measure(
                        again.track,
                        again.peers,
                        time,
                        Instant.ofEpochMilli(onset),
                        model.transform());
                confirmed.add(again);
              });
    }
    double usual = confirmed.isEmpty() ? 0 : offsetOfAQuarter();

    confirmed.stream()
        .filter(each -> each.size <= TIMES_THE_OTHERS * usual)
        .forEach(each -> each.track.flag = null);
    return confirmed.stream().filter(each -> each.track.flag != null).toList();
  }

  /**
   * The offset, in standard deviations, that only the worst quarter of the sensors exceed. A
   * flagged sensor that has lost its peers counts as far off.
   */
  private double offsetOfAQuarter() {
    double[] offsets =
        checks.tracks().stream()
            .filter(track -> track.peers != null)
            .mapToDouble(
                track -> {
                  Peers peers = requireNonNull(track.peers);
                  Comparison latest = checks.compare(track, peers, JUDGED);
                  return latest.size() >= FEWEST_JUDGED
                      ? Math.abs(latest.offset()) / peers.std()
                      : track.flag != null ? Double.POSITIVE_INFINITY : Double.NaN;
                })
            .filter(offset -> !Double.isNaN(offset))
            .sorted()
            .toArray();
    return offsets[Math.max(0, offsets.length - 1 - Math.max(1, offsets.length / 4))];
  }

  private Drift measure(
      Track track, Peers peers, Instant time, Instant since, Transform transform) {
    Comparison off = sinceItBegan(track, peers, since).inUnits(transform);
    double gain = off.line().gain();
    return new Drift(time, since, off.offset(), gain == 1 ? null : gain, List.of());
  }

  private Comparison sinceItBegan(Track track, Peers peers, Instant since) {
    Comparison latest = checks.compare(track, peers, JUDGED);
    Comparison off = latest.from(since.toEpochMilli());
    return 2 * off.size() >= FEWEST_JUDGED ? off : latest;
  }

  /** If it does not, its drift is measured anew. */
  private boolean agreesAgain(Track track, CovarianceModel model, Predictor sigma, double limit) {
    Peers peers = requireNonNull(track.peers);
    Drift flag = requireNonNull(track.flag);
    Comparison latest = checks.compare(track, peers, JUDGED);
    if (latest.size() < FEWEST_JUDGED) {
      return false;
    }
    Comparison.Line line = latest.line();
    track.flag = measure(track, peers, flag.time(), flag.since(), model.transform());
    return latest.departure(line)
            < SHARE_TO_AGREE
                * std(track, peers, model, sigma)
                * Math.max(limit, TIMES_THE_ERROR * peers.error())
        && Math.abs(line.gain() - 1) < GAIN_TO_AGREE;
  }

  /**
   * Takes the new levels of some flagged sensors into Σ, and returns those sensors. They are then
   * watched like new ones.
   */
  public List<String> accept(Predicate<String> accepted, CovarianceModel model) {
    List<String> sensors = flagged().stream().filter(accepted).toList();
    for (String sensor : sensors) {
      Track track = requireNonNull(checks.track(sensor));
      Peers peers = requireNonNull(track.peers);
      Comparison off = sinceItBegan(track, peers, requireNonNull(track.flag).since());
      if (off.size() > 0 && distrusts(sensor)) {
        checks.relate(sensor, peers, off.line(), model);
        model.thaw();
      }
    }
    forget(sensors);
    return sensors;
  }

  public void forget(Collection<String> sensors) {
    sensors.forEach(checks::forget);
    sensors.forEach(distrusted::remove);
  }

  /** Drops the checks, because their times were wrong. */
  public void forgetChecks() {
    checks.forgetValues();
  }

  public void clear() {
    checks.clear();
    distrusted.clear();
  }

  public void write(StateWriter out) {
    checks.write(out);
  }

  public void read(StateReader in, NetworkSettings network) {
    checks.read(in);
    follow(network);
  }
}
