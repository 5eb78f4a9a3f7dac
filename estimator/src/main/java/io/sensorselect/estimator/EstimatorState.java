package io.sensorselect.estimator;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.Blobs;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.FrameAligner;
import io.sensorselect.estimator.history.Relearner;
import io.sensorselect.estimator.warning.InputTally;
import java.util.function.Consumer;

/**
 * Writes a {@link NetworkEstimator} as a checkpoint, and fills a new one from a checkpoint and from
 * what has happened since. The readings since then go to {@link NetworkEstimator#place}.
 */
public final class EstimatorState {
  private final FrameAligner aligner;
  private final Publisher publisher;
  private final Relearner relearner;
  private final InputTally tally;
  private final Consumer<NetworkSettings> settingsRead;

  EstimatorState(
      FrameAligner aligner,
      Publisher publisher,
      InputTally tally,
      Consumer<NetworkSettings> settingsRead) {
    this.aligner = aligner;
    this.publisher = publisher;
    this.relearner = publisher.relearner();
    this.tally = tally;
    this.settingsRead = settingsRead;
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

  public void write(StateWriter out, Blobs blobs) {
    relearner.write(out, blobs);
    tally.write(out);
    aligner.write(out, blobs);
    publisher.published().write(out);
  }

  /** Fills a new estimator with what one wrote, settings included. */
  public void read(StateReader in, Blobs blobs) {
    relearner.read(in, blobs);
    settingsRead.accept(relearner.settings());
    tally.read(in);
    aligner.read(
        in,
        blobs,
        relearner.settings().estimator(),
        relearner.plans().latest(relearner.settings()));
    redo(Published.read(in));
  }

  /**
   * Takes over state that came without a record of what was sent, of how its ids are spelled, or of
   * how it came to its date.
   *
   * @param journal places the readings since the checkpoint
   */
  public void takeOver(Runnable journal) {
    aligner.rename(relearner.settings()::currentId);
    relearner.rename(relearner.settings());
    journal.run();
    aligner.doubtTheDate();
    publisher.renumbered();
    redoFrontier(aligner.firstOpen());
  }

  /** Takes note again of what was sent before a restart. */
  public void redo(Published sent) {
    publisher.restore(sent);
  }

  public void redoFrontier(long step) {
    relearner.restoreFrontier(step);
  }

  /** Takes note again of a {@linkplain NetworkEstimator.Listener#screened screened} value. */
  public void redo(Rejection screened) {
    tally.rejected(screened.reason(), screened.detail(), true);
    if (screened.sensor() != null) {
      long step = relearner.settings().estimator().stepOf(requireNonNull(screened.time()));
      aligner.window().screenOut(step, screened.sensor());
    }
  }

  /** Prepares to go on after a restart. */
  public void resume() {
    publisher.resume();
  }
}
