package io.sensorselect.selector.rota;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Usage;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What one station may spend, at one selection. Its account tells how far it is ahead of what it
 * was allowed so far. That is settled by its real reports, so it pays for its handovers too: a debt
 * lowers its cap until it is repaid.
 */
final class Allowance {
  /**
   * A debt is repaid over so many turns. Fewer keep a cap more closely, and move the rota further
   * from the best.
   */
  private static final double TURNS_TO_REPAY = 8;

  /**
   * Whoever is so many turns ahead must rest, whatever {@code max-changes} says. One or two are
   * usual.
   */
  private static final double TURNS_OVERDRAWN = 3;

  /** A new account opens with a debt of so many turns, which is about what one carries later on. */
  private static final double DEPOSIT = 1.25;

  /** An account keeps no more debt, or credit, than so many turns. */
  private static final double MOST_DEBT = 6;

  private static final double MOST_CREDIT = 2;

  /**
   * This share of a battery is kept back, for a rounded charge and for the time that the service
   * may be down.
   */
  private static final double RESERVE = 0.02;

  /**
   * With only a date to reach, a turn may take this share of the spare reports, which saves
   * handovers.
   */
  private static final double LONG_TURN = 0.2;

  /**
   * Such a turn is still over after a few selections, since Σ moves, unless every report counts.
   */
  private static final double SELECTIONS_IN_A_LONG_TURN = 4;

  private final NetworkSettings network;
  private final double maxDuty;
  private final @Nullable Long reports;

  /** Without a date or a known battery, the reports left are infinite. */
  private final double reportsLeft;

  private final double stepsLeft;
  private final double reserve;

  /** The reports by which another must be owed more, before it takes this one's place. */
  final double staying;

  private final double turn;
  private double ahead;
  private double deposit;

  /**
   * Opens an account.
   *
   * @param sensors the health of the station's sensors
   * @param steered whether the devices follow a plan, so that their reports are ours to answer for
   * @param tight whether the caps have little to spare for handovers
   */
  Allowance(
      NetworkSettings network,
      String station,
      List<SensorHealth> sensors,
      Instant time,
      boolean steered,
      boolean tight) {
    this.network = network;
    EstimatorSettings settings = network.estimator();
    List<Usage> usage = sensors.stream().map(SensorHealth::usage).filter(Objects::nonNull).toList();
    maxDuty = DutyCaps.maxDuty(network, station);
    reports =
        steered && sensors.stream().noneMatch(SensorHealth::sleepless)
            ? usage.stream().map(Usage::reports).max(Long::compare).orElse(null)
            : null;
    Instant date = network.find(Settings.LAST_UNTIL, station);
    stepsLeft = date == null ? 0 : settings.stepsBetween(time, date);
    Usage weakest =
        usage.stream()
            .filter(each -> each.reportsLeft() != null && stepsLeft > 0)
            .min(Comparator.comparing(Usage::reportsLeft))
            .orElse(null);
    reportsLeft =
        weakest == null ? Double.POSITIVE_INFINITY : requireNonNull(weakest.reportsLeft());
    double every = settings.steps(settings.every());
    double handover =
        settings.surveyEvery() == 0 ? 0 : settings.surveyEvery() + settings.latenessSteps() + 2;
    // One more turn must be affordable, with a successor that misses its first call.
    reserve =
        weakest == null ? 0 : every + 2 * handover + RESERVE * requireNonNull(weakest.capacity());
    double spare = reportsLeft - stepsLeft * settings.dutyAt(0);
    double longTurn =
        tight ? LONG_TURN * spare : Math.min(LONG_TURN * spare, SELECTIONS_IN_A_LONG_TURN * every);
    double underACap = tight && handover > 0 ? SELECTIONS_IN_A_LONG_TURN * every / 2 : 0;
    staying = Math.max(handover / 2, maxDuty < 1 ? underACap : weakest == null ? 0 : longTurn);
    int swaps = Objects.requireNonNullElse(network.find(Settings.MAX_CHANGES), 0);
    turn =
        staying
            + Math.max(every, handover)
                * (swaps == 0 ? 1 : Math.ceil((double) network.select() / swaps));
    // Somebody must go first, and a debt is never quite repaid. A deposit keeps both within the
    // cap.
    deposit = maxDuty < 1 ? DEPOSIT * turn : 0;
  }

  /** Carries an account on over the steps since it was written. */
  void settle(Selection.Account before, double steps, boolean wasOn) {
    boolean counted = reports != null && before.reports() != null && reports >= before.reports();
    double spent =
        counted
            ? requireNonNull(reports) - requireNonNull(before.reports())
            : steps * network.estimator().dutyAt(wasOn ? 1 : 0);
    ahead =
        Math.max(
            -MOST_CREDIT * turn,
            Math.min(MOST_DEBT * turn, before.ahead() + spent - steps * before.duty()));
    deposit = 0;
  }

  double ahead() {
    return ahead;
  }

  /**
   * The share of the time that it may be on.
   *
   * @param strain what is given up so that some rota exists: from 0 to 1 the repayment of debts, up
   *     to 2 the battery's reserve, and up to 3 the date
   * @param excess by how much {@code max-duty} must be exceeded
   */
  double cap(double strain, double excess) {
    double byDuty = DutyCaps.shareOn(network, maxDuty) + excess;
    double limit = Math.min(1, Math.min(byDuty, DutyCaps.shareOn(network, affordableDuty(strain))));
    return limit == 1 ? 1 : Math.max(0, limit - repayment() * Math.max(0, 1 - strain));
  }

  private double affordableDuty(double strain) {
    double steps = stepsLeft * Math.min(1, 3 - strain);
    return steps <= 0 ? 1 : (reportsLeft - reserve * Math.max(0, Math.min(1, 2 - strain))) / steps;
  }

  private double repayment() {
    return Math.max(0, ahead) / (TURNS_TO_REPAY * turn);
  }

  /** Whether it may not stay on for another turn. */
  boolean isExhausted() {
    return DutyCaps.shareOn(network, affordableDuty(0)) == 0
        || (cap(1, 0) < 1 && ahead > TURNS_OVERDRAWN * turn);
  }

  /** The turns by which it is over {@code max-duty} so far; 0 without that cap. */
  double turnsOverItsCap() {
    return maxDuty < 1 ? (ahead + deposit) / turn - DEPOSIT : 0;
  }

  /** Its account under a rota that has it on for a share of the time. */
  Selection.Account account(double share) {
    double planned = network.estimator().dutyAt(share);
    double limit = network.estimator().dutyAt(cap(1, 0));
    return new Selection.Account(
        Math.max(planned, Math.min(limit, planned + repayment())), ahead + deposit, reports);
  }
}
