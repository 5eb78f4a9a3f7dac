package io.sensorselect.dashboards.api;

import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.dashboards.history.NetworkHistory;

/**
 * Answers a question about other settings on a network's latest Σ. One question is solved at a
 * time, on its request's own thread, so a flood of them takes one core and none of the selector's
 * threads.
 */
final class WhatIfRoute {
  private final Turnstile turnstile = new Turnstile("other questions are being solved");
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
    turnstile.pass(request, () -> Api.json(request, answer(question, history)));
  }

  private Selection answer(byte[] question, NetworkHistory history) {
    Snapshot snapshot = Api.require(history.snapshots().latest(), "covariance", history);
    return whatIf.answer(question, history.settings(), snapshot, history.selection().orElse(null));
  }
}
