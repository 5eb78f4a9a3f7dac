package io.sensorselect.estimator.history;

import io.sensorselect.core.control.Order;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.FrameWindow;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The periods in which sensors are under maintenance. Their readings stay in the window and are
 * only kept from the model, so a pause can be ordered, or taken back, after the fact. It also keeps
 * the times at which an operator accepted a drifting sensor's new level.
 */
public final class Pauses {

  private static final Instant OPEN = Instant.parse("9999-01-01T00:00:00Z");

  /** Past this many, the oldest period that has ended is let go. */
  private static final int MOST = 10_000;

  /** The device is a sensor, a station, or the part of some ids before a slash. */
  private record Period(String device, Instant from, Instant until) {

    boolean overlaps(Instant start, Instant end) {
      return from.isBefore(end) && until.isAfter(start);
    }
  }

  private final List<Period> periods = new ArrayList<>();

  /** These have no length. */
  private final List<Period> acceptances = new ArrayList<>();

  /** The latest time that an order took for the present, which the network may not have reached. */
  private @Nullable Instant present;

  /**
   * Takes an order, and returns the first step that it changes. One that names no time pauses from
   * the step that the network has reached, or resumes after it.
   */
  public long take(Order order, long reached, NetworkSettings network) {
    EstimatorSettings settings = network.estimator();
    long byTheClock = settings.stepOf(order.time());
    // The readings of a live network may be on their way, and those from the bench among them.
    boolean live =
        reached == FrameWindow.BEFORE_ALL
            || (byTheClock > reached && byTheClock - reached <= settings.historySteps());
    long now = live ? byTheClock : reached;
    present = settings.startOf(now + 1);
    boolean pausing = order.kind() == Order.Kind.PAUSE;
    Instant from =
        Objects.requireNonNullElse(order.from(), pausing ? settings.startOf(now) : present);
    for (String id : order.sensors()) {
      if (order.kind() == Order.Kind.ACCEPT) {
        // It takes effect with the frame that is open, wherever the clock is.
        from = reached == FrameWindow.BEFORE_ALL ? from : settings.startOf(reached);
        accept(network.currentId(id), from);
      } else if (pausing) {
        pause(network.currentId(id), from, order.until());
      } else {
        resume(network.currentId(id), from, network);
      }
    }
    return settings.stepOf(from);
  }

  private void accept(String device, Instant from) {
    acceptances.add(new Period(device, from, from));
    if (acceptances.size() > MOST) {
      acceptances.remove(0);
    }
  }

  /** The devices whose new level was accepted from one frame to the next. */
  List<String> acceptedBetween(Instant lastEnd, Instant end) {
    return acceptances.isEmpty()
        ? List.of()
        : acceptances.stream()
            .filter(each -> !each.from().isBefore(lastEnd) && each.from().isBefore(end))
            .map(Period::device)
            .toList();
  }

  /** Without an end, the pause lasts until it is resumed. */
  private void pause(String device, Instant from, @Nullable Instant until) {
    periods.add(new Period(device, from, Objects.requireNonNullElse(until, OPEN)));
    if (periods.size() > MOST) {
      periods.remove(Collections.min(periods, Comparator.comparing(Period::until)));
    }
  }

  /** Ends a device's pauses, and those of its parts, at a time. */
  private void resume(String device, Instant from, NetworkSettings network) {
    periods.replaceAll(
        each ->
            network.directory().isPartOf(each.device(), device) && each.until().isAfter(from)
                ? new Period(each.device(), each.from(), from)
                : each);
    periods.removeIf(each -> !each.from().isBefore(each.until()));
  }

  /** Tests whether a sensor is paused in any part of a step. */
  public Predicate<String> in(long step, NetworkSettings network) {
    if (periods.isEmpty()) {
      return sensor -> false;
    }
    Instant start = network.estimator().startOf(step);
    Instant end = network.estimator().startOf(step + 1);
    List<String> devices =
        periods.stream().filter(each -> each.overlaps(start, end)).map(Period::device).toList();
    return sensor ->
        devices.stream().anyMatch(device -> network.directory().isPartOf(sensor, device));
  }

  /** Whether some pause begins or ends from one frame to the next. */
  boolean changeBetween(Instant lastEnd, Instant end) {
    return periods.stream()
        .flatMap(each -> Stream.of(each.from(), each.until()))
        .anyMatch(time -> !time.isBefore(lastEnd) && time.isBefore(end));
  }

  /** The same health, with the sensors marked that are paused in the network's next step. */
  public List<SensorHealth> addTo(
      List<SensorHealth> health, long nextStep, NetworkSettings network) {
    long step =
        present == null ? nextStep : Math.max(nextStep, network.estimator().stepOf(present));
    if (periods.isEmpty() || step < FrameWindow.BEFORE_ALL / 2) {
      return health;
    }
    Predicate<String> paused = in(step, network);
    return health.stream()
        .map(each -> paused.test(each.sensor()) ? each.with(SensorHealth.State.PAUSED) : each)
        .toList();
  }

  public void rename(UnaryOperator<String> ids) {
    for (List<Period> list : List.of(periods, acceptances)) {
      list.replaceAll(each -> new Period(ids.apply(each.device()), each.from(), each.until()));
    }
  }

  public void write(StateWriter out) {
    out.putOptional(present, out::putTime);
    out.putAll(
        periods, each -> out.putText(each.device()).putTime(each.from()).putTime(each.until()));
    out.putAll(acceptances, each -> out.putText(each.device()).putTime(each.from()));
  }

  public void read(StateReader in) {
    present = in.getOptional(in::getTime);
    in.repeat(() -> periods.add(new Period(in.getText(), in.getTime(), in.getTime())));
    in.repeat(() -> accept(in.getText(), in.getTime()));
  }
}
