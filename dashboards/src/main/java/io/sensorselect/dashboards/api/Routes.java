package io.sensorselect.dashboards.api;

import io.javalin.config.JavalinConfig;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.dashboards.history.ReadModel;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The dashboard role's routes under {@code /api}. */
public final class Routes {
  private Routes() {}

  /** The selector, which this module cannot reach itself. */
  @FunctionalInterface
  public interface WhatIf {

    /**
     * Solves a snapshot under other settings on the calling thread, and publishes nothing.
     *
     * @param question a JSON object of the settings that differ from the network's
     * @param current the live selection, from which changes are counted
     * @throws BadInputException when the question is at fault, or allows no selection
     */
    Selection answer(
        byte[] question, NetworkSettings network, Snapshot snapshot, @Nullable Selection current);
  }

  /**
   * {@code trouble} says why each part of the service is not ready; it is empty when all are.
   * {@code orders} returns once an order is stored.
   */
  public static void register(
      JavalinConfig config,
      ReadModel model,
      BooleanSupplier caughtUp,
      Supplier<Map<String, String>> trouble,
      WhatIf whatIf,
      Consumer<Order> orders,
      Series series) {
    var api = new Api(model, caughtUp);
    new SelectionRoutes(api).register(config);
    new DataRoutes(api).register(config);
    new SeriesRoute(api, series).register(config);
    new WhatIfRoute(api, whatIf).register(config);
    new OrderRoutes(api, orders).register(config);
    new ViewRoutes(api, trouble).register(config);
  }
}
