package io.sensorselect.estimator.store;

import io.sensorselect.core.Names;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.StoredSettings;
import io.sensorselect.estimator.NetworkEstimator;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Arrival;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * A {@link NetworkEstimator} in a state store, as a checkpoint and a {@link Journal}. The store
 * changes only when a {@link #save} succeeds. A checkpoint rewrites only the frames and copies that
 * have changed. A new one is written once the journal is as large as the last one was, so storage
 * costs O(1) a reading.
 *
 * <p>The blob {@code checkpoint} opens with the format's version, and names the other blobs.
 */
public final class StoredNetwork {
  static final String CHECKPOINT = "checkpoint";

  /**
   * Present while there is work to do even if no reading comes, or an alarm to show, so that a
   * restart finds it.
   */
  private static final String WORK_LEFT = "work-left";

  private static final int LEAST_JOURNAL_BYTES = 64 << 10;

  private final PagedBlobs blobs;
  private final Journal journal;
  private final Consumer<Message> output;
  private final BooleanSupplier hasTime;
  private final Consumer<StoredNetwork> wantsSaving;
  private NetworkEstimator estimator;
  private NetworkEstimator.@Nullable Progress journaled;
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

    this.markedWorkLeft = hasWorkLeft(store, settings.name());
    byte[] checkpoint = blobs.get(CHECKPOINT);
    if (checkpoint.length == 0) {
      checkpoint();
    } else {
      restore(new StateReader(checkpoint).getInt());
      reconfigure(settings);
    }
  }

  /** Whether a stored network should be opened although no reading has come for it. */
  public static boolean hasWorkLeft(KeyValueStore<String, byte[]> store, String network) {
    return new PagedBlobs(store, network).get(WORK_LEFT).length > 0;
  }

  /** Makes {@link #hasWorkLeft} true, without opening the network. */
  public static void leaveWork(KeyValueStore<String, byte[]> store, String network) {
    var blobs = new PagedBlobs(store, network);
    blobs.put(WORK_LEFT, new byte[1]);
    blobs.flush();
  }

  /** Deletes all that is stored of a network, without opening it. */
  public static void erase(KeyValueStore<String, byte[]> store, String network) {
    var blobs = new PagedBlobs(store, network);
    blobs.deleteAll();
    blobs.flush();
  }

  /** Each old format is converted to the next, so that only the present one is ever read. */
  private void restore(int format) {
    String what = "the state of network " + Names.quote(estimator.settings().name());
    StateReader.requireFormat(what, format, StateWriter.FORMAT);
    if (format < 2) {
      Format1.convert(blobs);
    }
    if (format < 3) {
      Format2.convert(blobs);
    }
    if (format < 4) {
      Additions.toFormat4(blobs);
    }
    if (format < 5) {
      Additions.toFormat5(blobs);
    }
    if (format < 6) {
      Additions.toFormat6(blobs);
    }
    if (format < 7) {
      Additions.toFormat7(blobs);
    }
    restoring = true;
    estimator.read(StateReader.versioned(blobs.get(CHECKPOINT)), blobs);
    if (format == 1) {
      estimator.takeOver(() -> journal.redo(estimator));
    } else {
      journal.redo(estimator);
    }
    restoring = false;
    journaled = estimator.progress();
    estimator.resume();
    if (format < 4) {
      estimator.openLedger();
    }
    if (format < StateWriter.FORMAT) {
      checkpoint();
    }
    save();
  }

  public NetworkStatus status() {
    return estimator.status();
  }

  public void accept(Reading reading, Arrival arrival) {
    if (!journalIsFull()) {
      journal.add(reading, arrival);
      // Redoing the reading may set the frontier back, even if it ends where it was.
      journaled = null;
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

  /** Takes a record of the readings topic that is no reading. */
  public void take(Notice notice, Arrival arrival) {
    if (notice instanceof Notice.Reset reset) {
      reset(reset, arrival);
    } else if (notice instanceof Notice.Planned planned) {
      journal.add(planned.plan());
      estimator.follow(planned.plan());
      changed();
    } else if (notice instanceof Notice.Maintenance maintenance) {
      estimator.take(maintenance.order());
      checkpoint();
    } else if (notice instanceof Notice.Battery battery) {
      if (estimator.take(battery, arrival)) {
        checkpoint();
      } else if (battery.time() != null) {
        journal.add(battery, arrival);
        changed();
      }
    }
  }

  private void reset(Notice.Reset reset, Arrival arrival) {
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

  /**
   * Lets the estimator do what waits for a pause in the input, and returns whether the status may
   * have changed.
   */
  public boolean tick(long now) {
    boolean news = estimator.tick(now);
    changed();
    return news;
  }

  /** Ends what would otherwise stand for ever, as the network is removed from the settings. */
  public void retire() {
    if (estimator.hasStandingAlarm()) {
      estimator.clearAlarms();
      checkpoint();
    }
  }

  private void changed() {
    if (saved) {
      saved = false;
      wantsSaving.accept(this);
    }
  }

  /** Brings the store up to date. If this fails, the store is as the last save left it. */
  public void save() {
    write();
    blobs.flush();
    saved = true;
  }

  private void write() {
    if (estimator.takeNeedForCheckpoint() || journalIsFull()) {
      checkpoint();
      return;
    }
    if (!estimator.progress().equals(journaled)) {
      journaled = estimator.progress();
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
    if (markedWorkLeft != (estimator.hasWorkLeft() || estimator.hasStandingAlarm())) {
      markedWorkLeft = !markedWorkLeft;
      blobs.put(WORK_LEFT, new byte[markedWorkLeft ? 1 : 0]);
    }
  }

  private void checkpoint() {
    long before = blobs.bytesWritten();
    var out = new StateWriter().putInt(StateWriter.FORMAT);
    estimator.write(out, blobs);
    blobs.put(CHECKPOINT, out.bytes());
    journal.clear();
    journaled = estimator.progress();
    checkpointBytes = blobs.bytesWritten() - before;
    markWorkLeft();
    changed();
  }
}
