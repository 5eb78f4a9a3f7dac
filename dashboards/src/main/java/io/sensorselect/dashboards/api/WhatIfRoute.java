package io.sensorselect.dashboards.api;

import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.Header;
import io.javalin.http.TooManyRequestsResponse;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.dashboards.history.NetworkHistory;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Answers a question about other settings on a network's latest Σ. One question is solved at a
 * time, on its request's own thread, so a flood of them takes one core and none of the selector's
 * threads.
 */
final class WhatIfRoute {
  /** The one that is being solved, and those that wait. Each holds a thread of the server. */
  private static final int MOST_ADMITTED = 4;

  private static final Duration LONGEST_WAIT = Duration.ofSeconds(10);

  private final Semaphore admitted = new Semaphore(MOST_ADMITTED);
  private final Semaphore solver = new Semaphore(1, true);
  private final Api api;
  private final Routes.WhatIf whatIf;

  WhatIfRoute(Api api, Routes.WhatIf whatIf) {
    this.api = api;
    this.whatIf = whatIf;
  }

  void register(JavalinConfig config) {
    config.routes.post(Api.NETWORK + "/what-if", api.ofNetwork(this::admit));
  }

  private void admit(Context request, NetworkHistory history) {
    // The body is read first, so that a slow sender holds no place in the line.
    byte[] question = request.bodyAsBytes();
    if (!admitted.tryAcquire()) {
      throw busy(request);
    }
    try {
      if (!solver.tryAcquire(LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS)) {
        throw busy(request);
      }
      try {
        Api.json(request, answer(question, history));
      } finally {
        solver.release();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw busy(request);
    } finally {
      admitted.release();
    }
  }

  private Selection answer(byte[] question, NetworkHistory history) {
    Snapshot snapshot = Api.require(history.snapshots().latest(), "covariance", history);
    return whatIf.answer(question, history.settings(), snapshot, history.selection().orElse(null));
  }

  private static TooManyRequestsResponse busy(Context request) {
    request.header(Header.RETRY_AFTER, "2");
    return new TooManyRequestsResponse("other questions are being solved; ask again in a moment");
  }
}
