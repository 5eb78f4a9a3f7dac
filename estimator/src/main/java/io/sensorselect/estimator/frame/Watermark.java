package io.sensorselect.estimator.frame;

import io.sensorselect.core.message.Plan;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The step that a network has reached: the one that most of its active sensors, and at least two,
 * have reported. So a few wrong clocks cannot move it, while a network that comes back after a
 * month can. In a closed loop, most of the sensors that are awake will do for an ordinary advance.
 *
 * <p>A <em>turn</em> is a run of readings from one sensor that move its clock. A sensor is active
 * while it has had one of the last few turns per sensor, so that dead sensors stop holding the rest
 * back. A reading costs O(1), and an advance O(n log n).
 */
final class Watermark {
  private static final long NONE = FrameWindow.BEFORE_ALL;
  private static final int ACTIVE_ROUNDS = 4;
  private static final int LEAST_QUORUM = 2;
  private static final int UNCOUNTED = Integer.MAX_VALUE;

  private final Map<String, SensorClock> clocks = new HashMap<>();
  private long step = NONE;
  private long readings;
  private long turns;
  private long recountAt;
  private int quorum = UNCOUNTED;
  private int awakeQuorum = UNCOUNTED;
  private int ahead;
  private int awakeAhead;

  /** {@link FrameWindow#BEFORE_ALL} until two sensors have reported. */
  long step() {
    return step;
  }

  /** How many sensors are "most of them". */
  int quorum() {
    return quorum == UNCOUNTED ? most(clocks.size()) : quorum;
  }

  Collection<SensorClock> clocks() {
    return clocks.values();
  }

  @Nullable SensorClock find(String sensor) {
    return clocks.get(sensor);
  }

  /** The sensor's clock, which is made if it has none. */
  SensorClock clock(String sensor) {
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

  /** Gives a sensor its say again. */
  void believe(SensorClock clock) {
    if (clock.wrong) {
      clock.wrong = false;
      count(clock, 1);
    }
  }

  /** Stops waiting for the sensors that a new plan sends to sleep. */
  void follow(Plan plan) {
    clocks.values().forEach(clock -> clock.awake &= !plan.off().contains(clock.sensor));
    countAhead();
    recount();
  }

  /** Goes back to a step, with every clock. */
  void goBack(long to) {
    step = to;
    for (SensorClock clock : clocks.values()) {
      clock.step = Math.min(clock.step, to - 1);
      clock.wrong = false;
    }
    countAhead();
  }

  /** Notes a reading, and returns whether the watermark moved. */
  boolean heard(SensorClock clock, long at, long horizon, Plan plan) {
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
    out.putLong(step).putLong(turns).putLong(recountAt).putInt(quorum).putInt(awakeQuorum);
    out.putAll(clocks.values(), clock -> clock.write(out.putText(clock.sensor)));
    out.putLong(readings);
  }

  /** Reads the clocks. Of two that have come to share an id, the later one is kept. */
  static Watermark read(StateReader in) {
    var watermark = new Watermark();
    watermark.step = in.getLong();
    watermark.turns = in.getLong();
    watermark.recountAt = in.getLong();
    watermark.quorum = in.getInt();
    watermark.awakeQuorum = in.getInt();
    in.repeat(
        () -> {
          var clock = new SensorClock(in.getText());
          clock.read(in);
          watermark.clocks.merge(
              clock.sensor, clock, (one, other) -> one.step >= other.step ? one : other);
        });
    watermark.readings = in.getLong();
    watermark.countAhead();
    return watermark;
  }
}
