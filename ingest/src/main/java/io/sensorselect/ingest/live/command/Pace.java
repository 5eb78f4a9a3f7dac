package io.sensorselect.ingest.live.command;

import io.sensorselect.core.control.Commands;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.devices.CommandSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * When one device reports, as far as its reports and our commands tell. It takes a period and no
 * phase, and its clock drifts. So one rule steers it: if the first report that a command can still
 * move would miss the middle of the next survey, send the period that puts it there. That gives one
 * odd period and then the regular one, and mends a lost command in the same way.
 */
final class Pace {

  /** A report may be so many steps from the middle of a survey before it is corrected. */
  private static final double LEEWAY = 0.3;

  /** A device that has missed so many reports gets no command until it is back. */
  private static final int REPORTS_TO_MISS = 3;

  /** Readings this close together, or within a tenth of a step, are one report. */
  private static final long ONE_REPORT_MILLIS = 60_000;

  private final CommandSettings settings;
  private final List<Instant> sent = new ArrayList<>();

  // As in Commands.Device, in milliseconds. A period of 0 stands for none.
  private long heard;
  private long period;
  private long doubt;
  private long commanded;
  private double rate = 1;
  private boolean queued;
  private boolean puzzling;

  /** Whether it has reported since it was last looked at. */
  private boolean justHeard;

  /** A device is taken to report at every step until it shows otherwise. */
  Pace(CommandSettings settings, Instant firstReport, Plan plan) {
    this.settings = settings;
    heard = firstReport.toEpochMilli();
    period = plan.step().toMillis();
  }

  Pace(CommandSettings settings, Commands.Device stored) {
    this.settings = settings;
    heard = stored.heard().toEpochMilli();
    period = stored.period().toMillis();
    doubt = stored.doubt() == null ? 0 : stored.doubt().toMillis();
    commanded = stored.commanded() == null ? 0 : stored.commanded().toMillis();
    rate = stored.rate();
    queued = stored.queued();
    puzzling = stored.puzzling();
    sent.addAll(stored.sent());
  }

  /** Goes back to before a command that was refused on its way, which is then wanted again. */
  static Pace before(CommandSettings settings, Commands.Device stored) {
    var pace = new Pace(settings, stored);
    pace.justHeard = true;
    return pace;
  }

  Commands.Device stored() {
    return new Commands.Device(
        lastHeard(),
        Duration.ofMillis(period),
        doubt == 0 ? null : Duration.ofMillis(doubt),
        rate,
        commanded == 0 ? null : Duration.ofMillis(commanded),
        queued,
        puzzling,
        List.copyOf(sent));
  }

  Instant lastHeard() {
    return Instant.ofEpochMilli(heard);
  }

  /**
   * Takes a reading's time. A late one tells nothing, unless the last was stamped ahead of our
   * clock.
   */
  void hear(Instant time, Plan plan, Instant clock) {
    long at = time.toEpochMilli();
    long step = plan.step().toMillis();
    long possible = clock.toEpochMilli() + step;
    if (heard > possible && at <= possible) {
      heard = at;
      sent.replaceAll(each -> each.isAfter(clock) ? clock : each);
    }
    if (at - heard < jitter(step)) {
      return;
    }
    if (settings.keepsPhase() && period > step) {
      period = Math.floorMod(at, period) < step ? period : step;
    } else {
      learn(at - heard, plan);
    }
    heard = at;
    justHeard = true;
    if (queued && time.isAfter(sent.get(sent.size() - 1))) {
      sent.set(sent.size() - 1, time);
      takeEffect();
    }
  }

  private static long jitter(long step) {
    return Math.min(ONE_REPORT_MILLIS, step / 10);
  }

  /**
   * Of the two periods that it may have kept, takes the one that explains a gap with the fewest
   * lost reports.
   */
  private void learn(long gap, Plan plan) {
    long step = plan.step().toMillis();
    long kept = misfit(gap, doubt, step) < misfit(gap, period, step) ? doubt : period;
    puzzling = Double.isInfinite(misfit(gap, kept, step));
    long asOnePeriod = Math.round(gap / rate);
    if (isAway(gap, plan)) {
      // It has been away, and the gap tells nothing of its period.
      return;
    }
    period = puzzling ? asOnePeriod : kept;
    long reports = Math.round(gap / (period * rate));
    // Reports that seem to be lost may never have been sent.
    doubt = puzzling ? kept : reports > 1 ? asOnePeriod : 0;
    if (!puzzling && reports == 1 && !settings.keepsPhase()) {
      rate += ((double) gap / period - rate) * gap / (gap + 4.0 * step);
      rate =
          Math.max(1 - CommandSettings.MOST_DRIFT, Math.min(1 + CommandSettings.MOST_DRIFT, rate));
    }
  }

  /** The periods in a gap, plus a fraction for how badly they fit; infinite if they do not. */
  private double misfit(long gap, long candidate, long step) {
    long reports = candidate == 0 ? 0 : Math.round(gap / (candidate * rate));
    double error = Math.abs(gap - reports * candidate * rate);
    // While there is a doubt, a lost command is likelier than several lost reports.
    boolean unlikely = reports < 1 || (doubt > 0 && reports >= REPORTS_TO_MISS);
    return unlikely || error > CommandSettings.MOST_DRIFT * gap + jitter(step)
        ? Double.POSITIVE_INFINITY
        : reports + error / gap;
  }

  private void takeEffect() {
    doubt = period;
    period = commanded;
    queued = false;
  }

  /** The period to command now, if the device needs one and may have it. */
  Optional<Duration> wanted(boolean on, Plan plan, Instant now) {
    boolean fresh = justHeard;
    justHeard = false;
    if (isLeftAlone(plan, now)) {
      return Optional.empty();
    }
    long coming = queued ? commanded : period;
    long wanted;
    if (on || settings.keepsPhase()) {
      long regular = (on ? plan.step() : plan.surveyPeriod()).toMillis();
      wanted =
          Math.abs(coming - regular) <= CommandSettings.MOST_DRIFT * regular ? coming : regular;
    } else {
      // Some devices count a new period from the command, and some from their last report. Just
      // after a report, both agree.
      wanted = listens() && !fresh ? coming : toTheNextSurvey(coming, plan, now.toEpochMilli());
    }
    return wanted == coming ? Optional.empty() : Optional.of(Duration.ofMillis(wanted));
  }

  private boolean isLeftAlone(Plan plan, Instant now) {
    boolean neverSteered = commanded == 0 && (plan.steering().trial() || !plan.hasSurveys());
    // A queue that cannot be replaced must never hold two. After a puzzling report it may hold one
    // that we count as delivered.
    boolean blocked =
        !listens() && !settings.replacesTheQueue() && (queued || (puzzling && commanded > 0));
    return neverSteered || blocked || isAway(now.toEpochMilli() - heard, plan);
  }

  private boolean isAway(long silence, Plan plan) {
    return silence > REPORTS_TO_MISS * Math.max(period, plan.surveyPeriod().toMillis());
  }

  private long toTheNextSurvey(long coming, Plan plan, long now) {
    long step = plan.step().toMillis();
    long between = plan.surveyPeriod().toMillis();
    double real = period * rate;
    long nextReport =
        heard + Math.round(real * Math.max(1, Math.ceil((now - heard - LEEWAY * step) / real)));
    long start = listens() ? now : nextReport;
    long lands = listens() ? nextReport : nextReport + Math.round(coming * rate);
    long middle = (Math.floorDiv(start, between) + 1) * between + step / 2;
    long unit = settings.unit().toMillis();
    return Math.abs(lands - middle) <= LEEWAY * step
        ? coming
        : Math.max(1, Math.round((middle - start) / rate / unit)) * unit;
  }

  private boolean listens() {
    return settings.hearing() == CommandSettings.Hearing.LISTENING;
  }

  /**
   * Whether its allowance has room for a period. The last command of a day is kept for waking it,
   * and an odd period needs room for the regular one after it.
   */
  boolean mayBeSent(Duration next, boolean on, Plan plan, Instant now) {
    boolean odd =
        Math.abs(next.toMillis() * rate - plan.surveyPeriod().toMillis())
            > plan.step().toMillis() / 2.0;
    return stored().sentInTheDayTo(now) < settings.perDay() - (on ? 0 : odd ? 2 : 1);
  }

  void command(Duration next, Instant now) {
    commanded = next.toMillis();
    sent.removeIf(now.minus(Duration.ofDays(1))::isAfter);
    sent.add(now);
    queued = true;
    if (listens()) {
      heard = now.toEpochMilli();
      takeEffect();
    }
  }
}
