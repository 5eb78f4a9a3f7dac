package io.sensorselect.ingest.live.mqtt;

import io.sensorselect.core.control.Plan;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/**
 * The latest plan of each network that this process selects for. Only that process tells the
 * network's devices, so no two publish to one topic. Any thread may use it.
 */
public final class PlansToTell {
  /**
   * A network's plan.
   *
   * @param tenure stays the same for as long as this process keeps the network
   */
  record Latest(Plan plan, long tenure) {}

  private final Map<String, Latest> latest = new HashMap<>();
  private final Predicate<Plan> allowed;
  private long offers;

  /** A plan is held back for as long as the settings do not allow it. */
  public PlansToTell(Predicate<Plan> allowed) {
    this.allowed = allowed;
  }

  /** Takes a network's newest plan, in place of any that has not been told yet. */
  public synchronized void offer(Plan plan) {
    Latest before = latest.get(plan.network());
    latest.put(plan.network(), new Latest(plan, before == null ? offers : before.tenure()));
    offers++;
    notifyAll();
  }

  /** The network has gone to another process, or out of the settings. */
  public synchronized void release(String network) {
    latest.remove(network);
  }

  synchronized List<Latest> all() {
    return latest.values().stream().filter(each -> allowed.test(each.plan())).toList();
  }

  /**
   * Waits until there have been more offers than {@code seen}, but not for long. Returns how many.
   */
  synchronized long awaitOffer(long seen, Duration atMost) throws InterruptedException {
    long end = System.nanoTime() + atMost.toNanos();
    for (long left = atMost.toNanos(); offers == seen && left > 0; left = end - System.nanoTime()) {
      TimeUnit.NANOSECONDS.timedWait(this, left);
    }
    return offers;
  }
}
