package io.sensorselect.estimator.alarm;

import io.sensorselect.core.Names;
import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import io.sensorselect.estimator.frame.Arrival;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Raises and clears the alarms, each once. It compares the {@link LimitWatch}'s episodes with what
 * it has said, so learning the same frames again says nothing twice.
 *
 * <p>An episode is the past, and raises nothing, if it was over before the service first heard the
 * network, or long before its readings arrived.
 */
public final class Announcer {
  /** Readings may be this late and still be news: a daily upload that fails once. */
  private static final Duration LATEST_NEWS = Duration.ofDays(2);

  private static final long NEVER = Long.MIN_VALUE;

  /** The last alarm of each sensor or place, as it was sent. */
  private final Map<String, Alarm> said = new TreeMap<>();

  private long firstArrival = NEVER;
  private long lastArrival = NEVER;

  public void heard(Arrival arrival) {
    if (arrival.isKnown()) {
      firstArrival = firstArrival == NEVER ? arrival.millis() : firstArrival;
      lastArrival = arrival.millis();
    }
  }

  /**
   * What has to be said of the episodes as they are now, which then counts as said.
   *
   * @param now the end of the last frame that the watch has judged
   */
  public List<Alarm> news(LimitWatch watch, Instant now, NetworkSettings network) {
    if (said.isEmpty() && !watch.hasLimits()) {
      return List.of();
    }
    Instant from = newsFrom(network);
    List<Alarm> news = new ArrayList<>();
    for (Alarm last : List.copyOf(said.values())) {
      if (last.until() == null) {
        end(last, watch.episodesOf(last.sensor()), now).ifPresent(ended -> say(ended, news));
      } else if (!watch.ids().contains(last.sensor())) {
        said.remove(last.sensor());
      }
    }
    for (String id : watch.ids()) {
      for (Alarm episode : watch.episodesOf(id)) {
        if (Objects.requireNonNullElse(episode.until(), now).isAfter(from)) {
          raise(episode, now, news);
        }
      }
    }
    return news;
  }

  /**
   * An alarm goes on while any episode of its kind stands, since a late reading may have moved the
   * start. One that was never an episode ends now.
   */
  private static Optional<Alarm> end(Alarm raised, Collection<Alarm> episodes, Instant now) {
    Alarm last =
        episodes.stream()
            .filter(
                each ->
                    isSameKind(each, raised)
                        && (each.until() == null || each.until().isAfter(raised.since())))
            .reduce((earlier, later) -> later)
            .orElse(raised.endingAt(now));
    return Optional.of(last.startingAt(raised.since())).filter(each -> each.until() != null);
  }

  private static boolean isSameKind(Alarm one, Alarm other) {
    return one.side() == other.side()
        && one.limit() == other.limit()
        && Objects.equals(one.meanOver(), other.meanOver());
  }

  /**
   * Raises an episode that nothing has been said of. One that was cleared, and proves to go on, is
   * raised from its clearing.
   */
  private void raise(Alarm episode, Instant now, List<Alarm> news) {
    Alarm last = said.get(episode.sensor());
    Instant covered = last == null ? Instant.MIN : last.until();
    if (covered == null) {
      return;
    }
    if (!episode.since().isBefore(covered)) {
      say(episode.endingAt(null), news);
      if (episode.until() != null) {
        say(episode, news);
      }
    } else if (episode.until() == null) {
      // If time has gone back, the last alarm lies in the future, and covers nothing.
      say(covered.isAfter(now) ? episode : episode.startingAt(covered), news);
    }
  }

  private void say(Alarm alarm, List<Alarm> news) {
    said.put(alarm.sensor(), alarm);
    news.add(alarm);
  }

  /** A live network's last closed frame is behind the clock by the lateness and up to two steps. */
  private Instant newsFrom(NetworkSettings network) {
    Instant given = network.find(Settings.ALARMS_FROM);
    if (given != null || firstArrival == NEVER) {
      return Objects.requireNonNullElse(given, Instant.MIN);
    }
    EstimatorSettings settings = network.estimator();
    return Instant.ofEpochMilli(Math.max(firstArrival, lastArrival - LATEST_NEWS.toMillis()))
        .minus(settings.step().multipliedBy(settings.latenessSteps() + 2));
  }

  /** The alarms that stand, each with its strongest evidence so far. */
  public List<Alarm> standing(LimitWatch watch) {
    return said.values().stream()
        .filter(raised -> raised.until() == null)
        .map(
            raised ->
                watch.episodesOf(raised.sensor()).stream()
                    .filter(each -> each.until() == null && isSameKind(each, raised))
                    .findFirst()
                    .orElse(raised)
                    .startingAt(raised.since()))
        .toList();
  }

  /** The warning, if values are past a limit and no alarm says so. */
  public Optional<Warning> warning(
      LimitWatch watch, @Nullable Instant now, NetworkSettings network) {
    if (now == null || now.isAfter(newsFrom(network))) {
      return Optional.empty();
    }
    List<String> past = watch.standing().stream().map(Alarm::sensor).toList();
    return past.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Warning(
                Warning.Kind.OLD_EPISODE,
                "some values are past a limit ("
                    + Names.quotedSample(past)
                    + "), but the readings end at "
                    + now
                    + ", and the past raises no alarm; to have alarms from old readings, set"
                    + " alarms-from"));
  }

  /**
   * Clears every alarm, as the network is reset. The readings that follow may be its history again.
   */
  public List<Alarm> clearAll(Instant now) {
    List<Alarm> cleared =
        said.values().stream()
            .filter(each -> each.until() == null)
            .map(each -> each.endingAt(now))
            .toList();
    said.clear();
    return cleared;
  }

  public void write(StateWriter out) {
    out.putLong(firstArrival)
        .putLong(lastArrival)
        .putAll(said.values(), alarm -> StoredAlarm.write(out, alarm));
  }

  public void read(StateReader in) {
    firstArrival = in.getLong();
    lastArrival = in.getLong();
    in.getAll(() -> StoredAlarm.read(in)).forEach(alarm -> said.put(alarm.sensor(), alarm));
  }
}
