package io.sensorselect.estimator.frame;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A network's time. Its <em>watermark</em> is the step that most of its active sensors, and at
 * least two, have reported. So a few wrong clocks cannot move it, while a network that comes back
 * after a month can. In a closed loop, most of the sensors that are awake will do for an ordinary
 * advance.
 *
 * <p>A <em>turn</em> is a run of readings from one sensor that move its clock. A sensor is active
 * while it has had one of the last few turns per sensor, so that dead sensors stop holding the rest
 * back. A reading costs O(1), and an advance O(n log n).
 */
public final class NetworkClock {
  private static final long NONE = FrameWindow.BEFORE_ALL;
  private static final int ACTIVE_ROUNDS = 4;
  private static final int LEAST_QUORUM = 2;
  private static final int UNCOUNTED = Integer.MAX_VALUE;

  final WrongDates wrongDates = new WrongDates();
  final Standstill standstill = new Standstill();
  private final ClockOffsets offsets = new ClockOffsets();
  private final Map<String, SensorClock> clocks = new HashMap<>();
  private long step = NONE;
  private long readings;
  private long outOfOrder;
  private long turns;
  private long recountAt;
  private int quorum = UNCOUNTED;
  private int awakeQuorum = UNCOUNTED;
  private int ahead;
  private int awakeAhead;

  /** The watermark. It is {@link FrameWindow#BEFORE_ALL} until two sensors have reported. */
  public long step() {
    return step;
  }

  /** The sensors that count towards the limit. */
  public int sensors() {
    return clocks.size();
  }

  public boolean knows(String sensor) {
    return find(sensor) != null;
  }

  /** The readings that came after a later one of the same sensor. */
  public long outOfOrder() {
    return outOfOrder;
  }

  /** Counts a sensor towards the limit before it has reported, so that there is room for it. */
  public void expect(String sensor) {
    of(sensor);
  }

  /** The steps by which a sensor is usually behind the network. */
  public long grace(String sensor, EstimatorSettings settings) {
    SensorClock clock = find(sensor);
    return clock == null ? 0 : clock.habit.grace(step, settings.silentAfterSteps());
  }

  /** Whether a slow sensor is expected to upload readings from before a step. */
  public boolean awaitsUploadsBefore(long end, long now) {
    return clocks.values().stream()
        .anyMatch(clock -> clock.step + 1 < end && clock.habit.isAwaited(now));
  }

  /** The sensors whose last reading was dropped as far ahead. */
  public List<String> caughtAhead() {
    return clocks.values().stream()
        .filter(clock -> clock.wrong)
        .map(clock -> clock.sensor)
        .toList();
  }

  /** The sensors whose clocks seem to be off, by the hours that they are ahead. */
  public SortedMap<Integer, List<String>> hoursOff(EstimatorSettings settings) {
    long recent = step - settings.silentAfterSteps() - settings.surveyEvery();
    return clocks.values().stream()
        .filter(clock -> clock.hoursAhead != 0 && clock.lastHeard >= recent)
        .filter(clock -> clock.timesSeen >= ClockOffsets.TIMES_TO_BELIEVE)
        .sorted(Comparator.comparing(clock -> clock.sensor))
        .collect(
            Collectors.groupingBy(
                clock -> clock.hoursAhead,
                TreeMap::new,
                Collectors.mapping(clock -> clock.sensor, Collectors.toList())));
  }

  /**
   * Whether a sensor's last reading was stamped well ahead of its arrival, which no delay explains.
   */
  public boolean isAheadOfArrival(String sensor) {
    SensorClock clock = find(sensor);
    return clock != null && clock.lead >= ClockOffsets.LEAST_OFFSET;
  }

  /** Whether most readings are stamped ahead of their arrival, and the network has not followed. */
  public boolean isHoldingAJump() {
    return wrongDates.isHolding(quorum());
  }

  /** Whether readings have long been coming without moving the watermark. */
  public boolean standsStill(EstimatorSettings settings) {
    return standstill.isTooLong(settings);
  }

  /** How many sensors are "most of them". */
  int quorum() {
    return quorum == UNCOUNTED ? most(clocks.size()) : quorum;
  }

  @Nullable SensorClock find(String sensor) {
    return clocks.get(sensor);
  }

  /** The sensor's clock, which is made if it has none. */
  SensorClock of(String sensor) {
    return clocks.computeIfAbsent(sensor, SensorClock::new);
  }

  void forget(String sensor) {
    SensorClock clock = clocks.remove(sensor);
    if (clock != null) {
      count(clock, -1);
    }
  }

  /** Takes back a time whose reading was dropped. A sensor whose time was wrong loses its say. */
  void setBack(SensorClock clock, long to, boolean wrong) {
    count(clock, -1);
    clock.step = Math.min(clock.step, to);
    clock.wrong |= wrong;
    count(clock, 1);
  }

  /** Stops waiting for the sensors that a new plan sends to sleep. */
  void follow(Plan plan) {
    clocks.values().forEach(clock -> clock.awake &= !plan.off().contains(clock.sensor));
    countAhead();
    recount();
  }

  /** Goes back to a step, with every clock. */
  void goBack(long to, long latest) {
    step = to;
    for (SensorClock clock : clocks.values()) {
      clock.step = Math.min(clock.step, to - 1);
      clock.wrong = false;
    }
    countAhead();
    wrongDates.advanced(to, to, latest);
    standstill.advanced();
  }

  /** Forgets all but the sensors' ids, for when steps are counted anew. */
  void restart() {
    clocks.replaceAll((sensor, old) -> new SensorClock(sensor));
    step = NONE;
    readings = 0;
    turns = 0;
    recountAt = 0;
    quorum = UNCOUNTED;
    awakeQuorum = UNCOUNTED;
    countAhead();
    standstill.advanced();
  }

  void rename(UnaryOperator<String> ids) {
    var out = new StateWriter();
    writeClocks(out);
    readClocks(new StateReader(out.bytes()).renaming(ids));
  }

  /** Notes a reading that was put in its frame, and returns whether the watermark moved. */
  boolean heard(
      SensorClock clock, Reading reading, Arrival arrival, EstimatorSettings settings, Plan plan) {
    long at = settings.stepOf(reading.time());
    long before = step;
    long lateness = settings.latenessSteps();
    outOfOrder += at < clock.step ? 1 : 0;
    if (at > clock.step && arrival.isKnown()) {
      clock.lead = reading.time().toEpochMilli() - arrival.millis();
      clock.lastHeard = before;
      clock.newSteps++;
    }
    if (at > clock.step && at < before - lateness) {
      clock.habit.cameLate(at, before, arrival.millis());
    }
    long latest = arrival.latestStep(settings);
    if (clock.wrong && arrival.isKnown() && at <= latest) {
      // A possible time gives it its say again.
      clock.wrong = false;
      count(clock, 1);
    }
    if (wrongDates.holds(at, latest, this, settings)
        || !vote(clock, at, before + lateness + WrongDates.FAR_STEPS, plan)) {
      return false;
    }
    wrongDates.advanced(before, step, latest);
    standstill.advanced();
    if (arrival.isKnown()) {
      offsets.compare(
          clocks.values(), step * settings.stepMillis(), arrival.millis(), settings.stepMillis());
    }
    return true;
  }

  /** Counts a sensor as having reached a step, and returns whether the watermark moved. */
  private boolean vote(SensorClock clock, long at, long horizon, Plan plan) {
    readings++;
    if (at > clock.step) {
      move(clock, at, horizon, plan);
    } else if (step != NONE) {
      return false;
    }
    if (turns >= recountAt || quorum == UNCOUNTED) {
      recount();
    }
    if (ahead < quorum && awakeAhead < awakeQuorum) {
      return false;
    }
    long before = step;
    long byMost = ahead < quorum ? step : reachedBy(quorum, voter -> true);
    long byMostAwake =
        awakeAhead < awakeQuorum
            ? step
            : reachedBy(awakeQuorum, voter -> voter.awake && voter.step <= horizon);
    step = Math.max(byMost, byMostAwake);
    countAhead();
    if (plan.hasSurveys()) {
      recount();
    }
    return step > before;
  }

  private void move(SensorClock clock, long to, long horizon, Plan plan) {
    count(clock, -1);
    // One that is called but still asleep must not be waited for.
    clock.awake =
        plan.hasSurveys()
            && !plan.off().contains(clock.sensor)
            && to - clock.step < (to % plan.surveyEvery() == 0 ? 2 : plan.surveyEvery());
    clock.wrong &= step != NONE && to > horizon;
    clock.step = to;
    turns += clock.lastTurn == turns ? 0 : 1;
    clock.lastTurn = turns;
    count(clock, 1);
  }

  private void countAhead() {
    ahead = 0;
    awakeAhead = 0;
    clocks.values().forEach(clock -> count(clock, 1));
  }

  private void count(SensorClock clock, int sign) {
    if (isAhead(clock)) {
      ahead += sign;
      awakeAhead += clock.awake ? sign : 0;
    }
  }

  private boolean isAhead(SensorClock clock) {
    return clock.step > step && !clock.wrong;
  }

  private long reachedBy(int needed, Predicate<SensorClock> voters) {
    long[] steps = new long[clocks.size()];
    int count = 0;
    for (SensorClock clock : clocks.values()) {
      if (isAhead(clock) && voters.test(clock)) {
        steps[count++] = clock.step;
      }
    }
    Arrays.sort(steps, 0, count);
    return count < needed ? step : steps[count - needed];
  }

  /**
   * The first few readings say little of a network's size, so the count waits for a second round.
   */
  private void recount() {
    long since = turns - (long) ACTIVE_ROUNDS * clocks.size();
    int active = 0;
    int awake = 0;
    for (SensorClock clock : clocks.values()) {
      if (clock.lastTurn > since && !clock.wrong) {
        active++;
        awake += clock.awake ? 1 : 0;
      }
    }
    if (readings >= 2L * active) {
      quorum = most(active);
      awakeQuorum = most(awake);
    }
    recountAt = turns + active;
  }

  private static int most(int sensors) {
    return Math.max(LEAST_QUORUM, sensors / 2 + 1);
  }

  void write(StateWriter out) {
    out.putLong(outOfOrder).putLong(step).putLong(turns).putLong(recountAt);
    writeClocks(out.putInt(quorum).putInt(awakeQuorum));
    wrongDates.write(out.putLong(readings));
    standstill.write(out);
    offsets.write(out);
  }

  private void writeClocks(StateWriter out) {
    out.putAll(clocks.values(), clock -> clock.write(out.putText(clock.sensor)));
  }

  void read(StateReader in, String network) {
    outOfOrder = in.getLong();
    step = in.getLong();
    turns = in.getLong();
    recountAt = in.getLong();
    quorum = in.getInt();
    awakeQuorum = in.getInt();
    readClocks(in);
    readings = in.getLong();
    wrongDates.read(in, network);
    standstill.read(in);
    offsets.read(in);
  }

  /** Of two clocks that have come to share an id, the later one is kept. */
  private void readClocks(StateReader in) {
    clocks.clear();
    in.repeat(
        () -> {
          var clock = new SensorClock(in.getText());
          clock.read(in);
          clocks.merge(clock.sensor, clock, (one, other) -> one.step >= other.step ? one : other);
        });
    countAhead();
  }
}
