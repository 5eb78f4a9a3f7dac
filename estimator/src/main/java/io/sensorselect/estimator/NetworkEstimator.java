package io.sensorselect.estimator;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.core.settings.ValueRange;
import io.sensorselect.estimator.battery.Ledger;
import io.sensorselect.estimator.codec.Blobs;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Arrival;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.estimator.frame.FrameAligner;
import io.sensorselect.estimator.frame.FrameWindow;
import io.sensorselect.estimator.history.LearningState;
import io.sensorselect.estimator.history.Pauses;
import io.sensorselect.estimator.history.Relearner;
import io.sensorselect.estimator.learning.Learner;
import io.sensorselect.estimator.warning.InputTally;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One network's estimator: readings in; snapshots, estimates and rejections out. It reads no clock
 * and knows no Kafka. Within the window of {@code history} frames, Σ depends on which readings came
 * and not on their order, so a replay agrees with a live run. Not thread-safe.
 *
 * <p>The {@link FrameAligner} puts readings into frames, the {@link Relearner} learns from the
 * closed ones, and the {@link Publisher} decides what is sent.
 */
public final class NetworkEstimator {
  /** Takes the output, on the thread that gave the reading. */
  @FunctionalInterface
  public interface Listener {
    /** A {@link Snapshot}, an {@link Estimate}, an {@link Alarm} or a {@link Rejection}. */
    void emit(Message message);

    /**
     * A rejection that came from learning, such as that of a glitch, and not from the reading
     * alone.
     */
    default void screened(Rejection rejection) {
      emit(rejection);
    }

    /** Whether there is time to learn from one more frame. What is left waits for a tick. */
    default boolean hasTime() {
      return true;
    }

    /**
     * Sees a frame before the model first does, and returns the part that the model may learn from.
     * A replay scores its estimates here, and hides the sensors that would have slept.
     */
    default Frame closing(Frame frame) {
      return frame;
    }
  }

  private final Listener listener;
  private final InputTally tally;
  private final Ledger ledger;
  private final Pauses pauses;
  private final FrameAligner aligner;
  private final Publisher publisher;
  private final Relearner relearner;
  private NetworkSettings network;

  public NetworkEstimator(NetworkSettings network, Listener listener) {
    this(network, listener, new InputTally(), new Ledger(), new Pauses());
  }

  private NetworkEstimator(
      NetworkSettings network, Listener listener, InputTally tally, Ledger ledger, Pauses pauses) {
    this.pauses = pauses;
    this.ledger = ledger;
    this.network = network;
    this.listener = listener;
    this.tally = tally;
    this.publisher = new Publisher(network, listener, tally, ledger, pauses);
    this.aligner = publisher.aligner();
    this.relearner = publisher.relearner();
    network.targets().forEach(aligner.clock()::expect);
    LabelledMatrix prior = network.estimator().prior();
    if (prior != null) {
      prior.labels().forEach(aligner.clock()::expect);
    }
  }

  /** Takes the next reading of a recording. */
  public void accept(Reading reading) {
    accept(reading, Arrival.UNKNOWN);
  }

  /** Takes the network's next reading. */
  public void accept(Reading reading, Arrival arrival) {
    long firstOpen = aligner.firstOpen();
    long firstUnsettled = aligner.firstUnsettled();
    place(reading, arrival);
    if (aligner.firstOpen() != firstOpen) {
      publisher.framesClosed();
    }
    if (aligner.firstUnsettled() != firstUnsettled) {
      relearner.framesSettled();
    }
  }

  /** Puts a reading into its frame, without learning anything yet. */
  public void place(Reading reading, Arrival arrival) {
    publisher.outdateWarnings();
    tally.received(aligner.clock().sensors());
    publisher.announcer().heard(arrival);
    ValueRange valid = network.estimator().validRange();
    String id = network.aliasOf(reading.sensor());
    Reading renamed =
        id == null ? reading : new Reading(reading.network(), id, reading.time(), reading.value());
    if (valid.contains(reading.value())) {
      if (aligner.add(renamed, arrival)) {
        ledger.count(renamed.sensor(), renamed.time(), network.estimator());
      }
    } else {
      String detail =
          "valid-range is " + valid.min() + ".." + valid.max() + "; if the value is real, widen it";
      publisher.rejected(Rejection.of(renamed, Reason.OUT_OF_RANGE, detail), true);
    }
  }

  /**
   * Takes the plan that the devices have been given. It holds from its own time, but not for the
   * steps that the network has reached already, so nothing has to be learnt again.
   */
  public void follow(Plan plan) {
    if (!plan.equals(relearner.log().latestPlan(network))) {
      long from = network.estimator().stepOf(plan.from());
      long untouched = Math.max(aligner.clock().step() + 1, aligner.firstOpen());
      relearner.log().add(Math.max(from, untouched), plan);
      aligner.follow(relearner.log().latestPlan(network));
      ledger.follow(plan, now());
    }
  }

  /**
   * Takes a battery's charge. A new battery changes what its sensor can afford, so a snapshot
   * follows with the next frame. Returns whether it is new.
   */
  public boolean take(Notice.Battery battery, Arrival arrival) {
    boolean changed = ledger.take(battery, Instant.ofEpochMilli(arrival.millis()), now(), network);
    if (changed && network.isSetForAny(Settings.LAST_UNTIL)) {
      relearner.reconfigure(network, aligner.firstOpen());
      publisher.catchUp();
    }
    return changed;
  }

  /**
   * Takes an order to pause, resume or accept. The frames that it changes are learnt from again.
   */
  public void take(Order order) {
    publisher.pausesChanged(pauses.take(order, aligner.clock().step(), network));
  }

  /** The end of the step that the network has reached. */
  private @Nullable Instant now() {
    long step = aligner.clock().step();
    return step == FrameWindow.BEFORE_ALL ? null : network.estimator().startOf(step + 1);
  }

  /** Counts input that was refused before it became readings. */
  public void refused(int count, String detail) {
    publisher.outdateWarnings();
    tally.refused(count, detail, aligner.clock().sensors());
  }

  /**
   * Does the work that waits for a pause in the input: it learns from amended frames, and then
   * sends the revised snapshot. A live run calls it about once a second.
   *
   * @param now the service's clock, in milliseconds since 1970
   * @return whether the status may have changed
   */
  public boolean tick(long now) {
    return publisher.tick(now);
  }

  /** Whether {@link #tick} has frames to learn from, or a snapshot to revise. */
  public boolean hasWorkLeft() {
    return publisher.hasWorkLeft();
  }

  public boolean hasStandingAlarm() {
    return publisher.announcer().hasStanding();
  }

  /** Clears every alarm, because the network is being removed. */
  public void clearAlarms() {
    publisher.clearAlarms(sensor -> true);
  }

  private void learnAll() {
    relearner.learnBefore(aligner.firstOpen(), frames -> true);
  }

  /**
   * Closes the open frames at the end of a recording. A live run would not, so they cause no
   * snapshot.
   */
  public void finish() {
    publisher.finish();
    aligner.closeAll();
    learnAll();
  }

  /**
   * The frame without the values that the model would refuse as glitches, as stuck or as drifting.
   */
  public Frame believed(Frame frame) {
    return learner().preview(frame);
  }

  /** The estimates of a frame that has been screened, with the model as it stands. */
  public Estimate estimate(Frame believed) {
    return learner().estimate(believed);
  }

  /** What has been learnt so far, for a replay to read and not to change. */
  public Learner learner() {
    return relearner.state().learner();
  }

  /** Σ as it stands, outside the schedule; empty until there is a model. */
  public Optional<Snapshot> snapshot() {
    LearningState state = relearner.state();
    return Optional.ofNullable(state.time()).flatMap(state::snapshot);
  }

  public NetworkStatus status() {
    return publisher.status();
  }

  public NetworkSettings settings() {
    return network;
  }

  /**
   * Keeps all that was learnt, and sends a snapshot with the next frame. Only a new {@code
   * transform} is learnt again from the window.
   */
  public void reconfigure(NetworkSettings changed) {
    if (!changed.get(Settings.ALIASES).equals(network.get(Settings.ALIASES))) {
      rename(changed);
    }
    ledger.measureFrom(now());
    boolean sameStep = changed.estimator().step().equals(network.estimator().step());
    if (!sameStep) {
      aligner.closeToWatermark();
      learnAll();
    }
    aligner.reconfigure(changed.estimator(), relearner.log().latestPlan(changed));
    if (!sameStep) {
      relearner.keepStateOnly(changed, aligner.firstOpen());
      publisher.renumbered();
    } else if (changed.get(Settings.TRANSFORM) != network.get(Settings.TRANSFORM)
        || (publisher.published().sent() == null && relearner.holdsAllFrames())) {
      // Σ cannot be carried to another scale. Or nothing rests on the old settings yet, and history
      // may still be loaded under the new ones.
      relearner.startOver(changed);
      publisher.amended(FrameWindow.BEFORE_ALL);
    } else {
      relearner.reconfigure(changed, aligner.firstOpen());
    }
    network = changed;
    changed.targets().forEach(aligner.clock()::expect);
    publisher.outdateWarnings();
    publisher.catchUp();
  }

  private void rename(NetworkSettings spelling) {
    publisher.clearAlarms(id -> !spelling.currentId(id).equals(id));
    publisher.announcer().rename(spelling::currentId);
    aligner.rename(spelling::currentId);
    relearner.rename(spelling);
    ledger.rename(spelling::currentId);
    pauses.rename(spelling::currentId);
    publisher.amended(FrameWindow.BEFORE_ALL);
  }

  /** Forgets one sensor's past, as when its unit was swapped. It then joins like a new sensor. */
  public void forget(String sensor) {
    String id = network.currentId(sensor);
    if (aligner.clock().knows(id)) {
      aligner.forget(id);
      relearner.forget(id);
      ledger.forget(id);
      network.targets().forEach(aligner.clock()::expect);
      publisher.amended(FrameWindow.BEFORE_ALL);
      publisher.catchUp();
    }
  }

  /**
   * An estimator that has learnt nothing, to take this one's place. The counts, the batteries and
   * the pauses go on, and the devices keep their plan.
   */
  public NetworkEstimator afresh(Arrival arrival) {
    publisher.announceReset();
    tally.startAfresh();
    ledger.outlast(Instant.ofEpochMilli(arrival.millis()));
    var fresh = new NetworkEstimator(network, listener, tally, ledger, pauses);
    fresh.publisher.succeed(publisher, network.estimator().stepOf(arrival.millis()));
    fresh.follow(relearner.log().latestPlan(network));
    return fresh;
  }

  /**
   * How far the estimator has come, which placing the readings again does not tell.
   *
   * @param frontier see {@link Relearner#frontier}
   */
  public record Progress(Published published, long frontier) {}

  public Progress progress() {
    return new Progress(publisher.published(), relearner.frontier());
  }

  /**
   * Whether something has happened since the last call that placing the readings would not redo.
   */
  public boolean takeNeedForCheckpoint() {
    return publisher.takeNeedForCheckpoint();
  }

  /** Writes a checkpoint. After a restart, the readings since then go to {@link #place}. */
  public void write(StateWriter out, Blobs blobs) {
    relearner.write(out, blobs);
    tally.write(out);
    aligner.write(out, blobs);
    publisher.published().write(out);
    ledger.write(out);
    pauses.write(out);
    publisher.announcer().write(out);
  }

  /** Fills a new estimator with what one wrote, settings included. */
  public void read(StateReader in, Blobs blobs) {
    relearner.read(in, blobs);
    network = relearner.settings();
    tally.read(in);
    aligner.read(in, blobs, network.estimator(), relearner.log().latestPlan(network));
    redo(Published.read(in));
    ledger.read(in);
    pauses.read(in);
    publisher.announcer().read(in);
  }

  /**
   * Takes over state that came without a record of what was sent, of how its ids are spelled, or of
   * how it came to its date.
   *
   * @param journal places the readings since the checkpoint
   */
  public void takeOver(Runnable journal) {
    aligner.rename(network::currentId);
    relearner.rename(network);
    journal.run();
    aligner.doubtTheDate();
    publisher.renumbered();
    relearner.restoreFrontier(aligner.firstOpen());
  }

  /** Takes note again of what was sent before a restart. */
  public void redo(Published sent) {
    publisher.restore(sent);
  }

  public void redoFrontier(long step) {
    relearner.restoreFrontier(step);
  }

  /** Takes note again of a {@linkplain Listener#screened screened} value. */
  public void redo(Rejection screened) {
    tally.rejected(screened.reason(), screened.detail(), true);
    if (screened.sensor() != null) {
      long step = network.estimator().stepOf(requireNonNull(screened.time()));
      aligner.window().screenOut(step, screened.sensor());
    }
  }

  /** Starts the ledger of state that was stored without one, once that has been resumed. */
  public void openLedger() {
    ledger.openFrom(
        publisher.health(), aligner.window(), relearner.state().time(), network.estimator());
    ledger.follow(relearner.log().latestPlan(network), now());
  }

  /** Prepares to go on after a restart. */
  public void resume() {
    publisher.resume();
  }
}
