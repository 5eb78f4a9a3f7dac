package io.sensorselect.app.cli.recording;

import io.sensorselect.app.cli.console.ProgressTimer;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Selection;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.function.Consumer;

/** Prints how far a replay has come, at most once a second. */
final class ReplayProgress implements Consumer<Message> {

  private final Instant first;
  private final Duration span;
  private final PrintWriter err;
  private final ProgressTimer timer = new ProgressTimer();
  private int selections;

  ReplayProgress(Instant first, Instant last, PrintWriter err) {
    this.first = first;
    this.span = Duration.between(first, last).plusMillis(1);
    this.err = err;
  }

  @Override
  public void accept(Message message) {
    if (message instanceof Selection selection) {
      selections++;
      reached(selection.time());
    } else if (message instanceof Estimate estimate) {
      reached(estimate.time());
    }
  }

  private void reached(Instant time) {
    timer.ifDue(
        () -> {
          long percent =
              Math.min(100, 100 * Duration.between(first, time).toMillis() / span.toMillis());
          err.printf(
              Locale.ROOT, "%3d%%  %s  selections: %d%n", Math.max(0, percent), time, selections);
        });
  }
}
