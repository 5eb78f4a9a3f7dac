package io.sensorselect.app.replay;

import io.sensorselect.app.replay.scoring.Scoreboard;
import io.sensorselect.app.simulation.SimulatedDevices;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.frame.Frame;
import io.sensorselect.ingest.recording.Recording;
import java.time.Instant;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How to run a replay. By default it scores the baselines, and obeys {@code time-limit} alone. */
public final class ReplaySetup {
  final NetworkSettings network;
  Scoreboard.Detail detail = Scoreboard.Detail.BASELINES;
  SimulatedDevices.Behaviour devices;
  boolean rationed;
  boolean asPlaces;
  Instant scoredFrom = Instant.MIN;
  Consumer<Message> output = message -> {};
  Consumer<Frame> sent = frame -> {};
  @Nullable EstimatesTable table;

  public ReplaySetup(NetworkSettings network) {
    this.network = network.steered();
    this.devices = SimulatedDevices.Behaviour.usual(network);
  }

  public NetworkSettings settings() {
    return network;
  }

  public ReplaySetup detail(Scoreboard.Detail detail) {
    this.detail = detail;
    return this;
  }

  public ReplaySetup devices(SimulatedDevices.Behaviour devices) {
    this.devices = devices;
    return this;
  }

  /** Whether solves keep to a {@link SolveAllowance}. */
  public ReplaySetup rationed(boolean rationed) {
    this.rationed = rationed;
    return this;
  }

  /** Whether to hide the targets' readings, so that only their coordinates are known. */
  public ReplaySetup asPlaces(boolean asPlaces) {
    this.asPlaces = asPlaces;
    return this;
  }

  /** Leaves earlier frames out of the scores. */
  public ReplaySetup scoredFrom(Instant time) {
    scoredFrom = time;
    return this;
  }

  /** Shows it every message that a live run would publish. */
  public ReplaySetup output(Consumer<Message> output) {
    this.output = output;
    return this;
  }

  /** Shows it what the devices would have sent at each step. */
  public ReplaySetup sent(Consumer<Frame> sent) {
    this.sent = sent;
    return this;
  }

  /** Writes every frame to it, with the estimates in its gaps. */
  public ReplaySetup table(@Nullable EstimatesTable table) {
    this.table = table;
    return this;
  }

  public Replay run(Recording recording) {
    return run(recording.readings(network.name()));
  }

  /**
   * Plays readings that are in order of time. A recording that gives no selection is refused, with
   * the cause.
   */
  public Replay run(Iterable<Reading> readings) {
    var replay = new Replay(this);
    replay.run(readings);
    if (detail != Scoreboard.Detail.SELECTION) {
      replay.runSlower(readings);
    }
    return replay;
  }

  /** The same devices and hidden targets under other settings, with no baselines. */
  public ReplaySetup trying(NetworkSettings other) {
    return new ReplaySetup(other)
        .asPlaces(asPlaces)
        .devices(devices)
        .detail(Scoreboard.Detail.SELECTION);
  }

  /** Null where the settings give no selection, which is no fault in a trial. */
  @Nullable Replay runIfPossible(Iterable<Reading> readings) {
    try {
      return run(readings);
    } catch (BadInputException noSelection) {
      return null;
    }
  }
}
