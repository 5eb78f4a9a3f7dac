package io.sensorselect.estimator.battery;

import io.sensorselect.core.control.Plan;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One sensor's reports. A report that is lost on the way has cost as much as any other, so the ones
 * that it owed between two that came are presumed sent. One that then comes late is not counted
 * again.
 */
final class ReportCount {
  final Battery battery = new Battery();
  private long reports;
  private long presumed;
  private Instant last;

  /** The order under which it has been on since its last report, or 0. */
  private long order;

  /** The order of the latest plan, or 0. */
  private long nextOrder;

  /** Readings up to this time were counted before the network was reset, and may be sent again. */
  private Instant countedUntil = Instant.MIN;

  private Instant since;
  private long reportsSince;

  ReportCount(Instant first, long reportsBefore) {
    last = first;
    since = first;
    reports = reportsBefore;
  }

  long reports() {
    return reports;
  }

  Instant last() {
    return last;
  }

  void follow(Plan.@Nullable Duty duty) {
    nextOrder = duty == null ? 0 : duty.order();
  }

  /** Counts a report. The steps from one survey to the next are 0 where nobody is told to sleep. */
  void add(Instant time, int surveyEvery, EstimatorSettings settings) {
    if (!time.isAfter(countedUntil)) {
      return;
    }
    long from = settings.stepOf(last);
    long to = settings.stepOf(time);
    if (to < from && presumed > 0 && from - to <= settings.historySteps()) {
      presumed--;
      return;
    }
    // A longer gap is a wrong date, or the time between two campaigns.
    boolean adjoins = Math.abs(to - from) <= settings.historySteps();
    if (!adjoins) {
      measureFrom(time);
    }
    long lost =
        to - from > 1 && adjoins && surveyEvery > 0 ? owed(from, to, surveyEvery, settings) : 0;
    presumed += lost;
    reports += 1 + lost;
    reportsSince += time.isBefore(since) ? 0 : 1 + lost;
    battery.count(time);
    if (to >= from || !adjoins) {
      last = time;
      order = nextOrder;
    }
  }

  /** The reports that the sensor had to send between two steps, not counting those two. */
  private long owed(long from, long to, int surveyEvery, EstimatorSettings settings) {
    boolean awake =
        order != 0 && order == nextOrder && (to % surveyEvery != 0 || from % surveyEvery != 0);
    // The silence before a change of battery was that of an empty one.
    Instant changed = battery.changedAt();
    long start =
        changed == null ? from : Math.min(to - 1, Math.max(from, settings.stepOf(changed)));
    return awake
        ? to - start - 1
        : Math.floorDiv(to - 1, surveyEvery) - Math.floorDiv(start, surveyEvery);
  }

  /** Measures the duty from a time on, or without one from its last report. */
  void measureFrom(@Nullable Instant time) {
    since = time == null ? last : time;
    reportsSince = 0;
  }

  /** Null until there are enough steps to tell. */
  @Nullable Double duty(Instant now, EstimatorSettings settings) {
    double steps =
        settings.stepsBetween(since, now.isAfter(last) ? now : last.plus(settings.step()));
    return steps < Math.max(2, 2 * settings.surveyEvery()) ? null : reportsSince / steps;
  }

  /** The later of two counts, with the reports of the earlier. */
  static ReportCount joined(ReportCount one, ReportCount other) {
    ReportCount later = one.last.isAfter(other.last) ? one : other;
    long earlier = one.reports + other.reports - later.reports;
    later.reports += earlier;
    later.battery.addPast(earlier);
    return later;
  }

  void closeAt(Instant now) {
    countedUntil = last.isBefore(now) ? last : now;
  }

  void write(StateWriter out) {
    out.putTime(last).putLong(reports).putLong(presumed).putLong(order).putLong(nextOrder);
    battery.write(out.putTime(countedUntil).putTime(since).putLong(reportsSince));
  }

  static ReportCount read(StateReader in) {
    var count = new ReportCount(in.getTime(), in.getLong());
    count.presumed = in.getLong();
    count.order = in.getLong();
    count.nextOrder = in.getLong();
    count.countedUntil = in.getTime();
    count.since = in.getTime();
    count.reportsSince = in.getLong();
    count.battery.read(in);
    return count;
  }
}
