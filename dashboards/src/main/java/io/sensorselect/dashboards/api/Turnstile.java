package io.sensorselect.dashboards.api;

import io.javalin.http.Context;
import io.javalin.http.Header;
import io.javalin.http.TooManyRequestsResponse;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Lets requests of one costly kind through one at a time, so that a flood of them takes one core.
 */
final class Turnstile {
  /** The one that is being served, and those that wait. Each holds a thread of the server. */
  private static final int MOST_ADMITTED = 4;

  private static final Duration LONGEST_WAIT = Duration.ofSeconds(10);

  private final Semaphore admitted = new Semaphore(MOST_ADMITTED);
  private final Semaphore turn = new Semaphore(1, true);
  private final String whenBusy;

  /** {@code whenBusy} says what is going on, to those that are turned away. */
  Turnstile(String whenBusy) {
    this.whenBusy = whenBusy;
  }

  /** Does the work on the request's own thread, or throws a 429. */
  void pass(Context request, Runnable work) {
    if (!admitted.tryAcquire()) {
      throw busy(request);
    }
    try {
      if (!turn.tryAcquire(LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS)) {
        throw busy(request);
      }
      try {
        work.run();
      } finally {
        turn.release();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw busy(request);
    } finally {
      admitted.release();
    }
  }

  private TooManyRequestsResponse busy(Context request) {
    request.header(Header.RETRY_AFTER, "2");
    return new TooManyRequestsResponse(whenBusy + "; ask again in a moment");
  }
}
