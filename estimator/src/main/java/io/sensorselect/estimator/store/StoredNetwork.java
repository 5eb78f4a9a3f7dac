package io.sensorselect.estimator.store;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Notice;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.StoredSettings;
import io.sensorselect.estimator.NetworkEstimator;
import io.sensorselect.estimator.Published;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Arrival;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * A {@link NetworkEstimator} in a state store, as a checkpoint and a {@link Journal}. The store is
 * whole after each {@link #save}. A checkpoint rewrites only the frames and copies that have
 * changed. A new one is written once the journal is as large as the last one was, so storage costs
 * O(1) a reading.
 *
 * <p>The blob {@code checkpoint} opens with the format's version, and names the other blobs.
 */
public final class StoredNetwork {
  private static final String CHECKPOINT = "checkpoint";

  /** Present while there is work to do even if no reading comes, so that a restart finds it. */
  private static final String WORK_LEFT = "work-left";

  private static final int LEAST_JOURNAL_BYTES = 64 << 10;

  private final PagedBlobs blobs;
  private final Journal journal;
  private final Consumer<Message> output;
  private final BooleanSupplier hasTime;
  private final Consumer<StoredNetwork> wantsSaving;
  private NetworkEstimator estimator;
  private Published journaled;
  private boolean restoring;
  private boolean saved = true;
  private boolean markedWorkLeft;
  private long checkpointBytes;

  /** Passes the output on, unless it is being redone and so was published before. */
  private final class Recorder implements NetworkEstimator.Listener {
    @Override
    public void emit(Message message) {
      if (!restoring) {
        output.accept(message);
      }
    }

    @Override
    public boolean hasTime() {
      return hasTime.getAsBoolean();
    }

    @Override
    public void screened(Rejection rejection) {
      if (!restoring) {
        journal.add(rejection);
        output.accept(rejection);
      }
    }
  }

  /**
   * Restores the network under the settings that it was stored with, then changes to the given
   * ones.
   *
   * @param hasTime whether the present call may learn from one more frame
   * @param wantsSaving is told of the first change after each {@link #save}
   */
  public StoredNetwork(
      KeyValueStore<String, byte[]> store,
      NetworkSettings settings,
      Consumer<Message> output,
      BooleanSupplier hasTime,
      Consumer<StoredNetwork> wantsSaving) {
    this.hasTime = hasTime;
    this.wantsSaving = wantsSaving;
    this.blobs = new PagedBlobs(store, settings.name());
    this.journal = new Journal(blobs, settings.name());
    this.output = output;
    this.estimator = new NetworkEstimator(settings, new Recorder());
    this.journaled = estimator.state().published();
    this.markedWorkLeft = hasWorkLeft(store, settings.name());
    byte[] checkpoint = blobs.get(CHECKPOINT);
    if (checkpoint.length == 0) {
      checkpoint();
    } else {
      restore(StateReader.versioned(checkpoint));
      reconfigure(settings);
    }
  }

  /** Whether a stored network should be opened although no reading has come for it. */
  public static boolean hasWorkLeft(KeyValueStore<String, byte[]> store, String network) {
    return new PagedBlobs(store, network).get(WORK_LEFT).length > 0;
  }

  private void restore(StateReader in) {
    restoring = true;
    switch (in.format()) {
      case 1 -> readV1(in);
      case 2 -> readV2(in);
      default ->
          throw new BadInputException(
              "the state of network "
                  + Names.quote(estimator.settings().name())
                  + " has format "
                  + in.format()
                  + ", and this release reads formats up to "
                  + StateWriter.FORMAT
                  + "; upgrade sensor-select");
    }
    restoring = false;
    if (in.format() < StateWriter.FORMAT) {
      checkpoint();
    }
    journaled = estimator.state().published();
    estimator.state().resume();
    estimator.catchUp();
    save();
  }

  /** Format 1 keeps its settings in one blob, and all else in the checkpoint and the journal. */
  private void readV1(StateReader in) {
    estimator = new NetworkEstimator(StoredSettings.read(blobs.get("settings")), new Recorder());
    estimator.state().readV1(in, () -> journal.redo(estimator, in.format()));
    blobs.delete("settings");
  }

  private void readV2(StateReader in) {
    estimator.state().read(in, blobs);
    journal.redo(estimator, in.format());
  }

  public NetworkStatus status() {
    return estimator.status();
  }

  public void accept(Reading reading, Arrival arrival) {
    if (!journalIsFull()) {
      journal.add(reading, arrival);
    }
    estimator.accept(reading, arrival);
    changed();
  }

  /** Counts input that was refused before it became readings. */
  public void refused(int count, String detail) {
    journal.addRefusals(count, detail);
    estimator.refused(count, detail);
    changed();
  }

  public void reset(Notice.Reset reset, Arrival arrival) {
    if (reset.sensor() == null) {
      blobs.deleteAll();
      markedWorkLeft = false;
      estimator = estimator.afresh(arrival);
    } else {
      estimator.forget(reset.sensor());
    }
    checkpoint();
  }

  /** Changes to other settings, and returns whether they differ. */
  public boolean reconfigure(NetworkSettings settings) {
    if (Arrays.equals(StoredSettings.write(estimator.settings()), StoredSettings.write(settings))) {
      return false;
    }
    estimator.reconfigure(settings);
    checkpoint();
    return true;
  }

  /** Lets the estimator do what waits for a pause in the input, and returns whether it learnt. */
  public boolean tick(long now) {
    boolean learnt = estimator.tick(now);
    changed();
    return learnt;
  }

  private void changed() {
    if (saved) {
      saved = false;
      wantsSaving.accept(this);
    }
  }

  /** Makes the store whole again after the estimator has run. */
  @SuppressWarnings("ReferenceEquality") // A record that has not changed is the same object.
  public void save() {
    saved = true;
    if (estimator.state().takeNeedForCheckpoint() || journalIsFull()) {
      checkpoint();
      return;
    }
    if (estimator.state().published() != journaled) {
      journaled = estimator.state().published();
      journal.add(journaled);
    }
    journal.save();
    markWorkLeft();
  }

  /** A full journal needs no more entries, since a checkpoint will replace it. */
  private boolean journalIsFull() {
    return journal.bytes() >= Math.max(checkpointBytes, LEAST_JOURNAL_BYTES);
  }

  private void markWorkLeft() {
    if (markedWorkLeft != estimator.hasWorkLeft()) {
      markedWorkLeft = !markedWorkLeft;
      blobs.put(WORK_LEFT, new byte[markedWorkLeft ? 1 : 0]);
    }
  }

  private void checkpoint() {
    long before = blobs.bytesWritten();
    var out = new StateWriter().putInt(StateWriter.FORMAT);
    estimator.state().write(out, blobs);
    blobs.put(CHECKPOINT, out.bytes());
    journal.clear();
    journaled = estimator.state().published();
    checkpointBytes = blobs.bytesWritten() - before;
    markWorkLeft();
  }
}
