package io.sensorselect.estimator.alarm;

import static java.util.Objects.requireNonNull;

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
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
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

  /**
   * The recent alarms of each sensor or place, in the order in which they were sent. Only the last
   * can stand.
   */
  private final Map<String, Deque<Alarm>> said = new TreeMap<>();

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
    List<Alarm> news = new ArrayList<>();
    for (Alarm raised : raised()) {
      end(raised, watch.episodesOf(raised.sensor()), now).ifPresent(ended -> say(ended, news));
    }
    Instant horizon = now.minus(horizon(network.estimator()));
    said.values()
        .forEach(
            own -> own.removeIf(each -> each.until() != null && each.until().isBefore(horizon)));
    said.values().removeIf(Deque::isEmpty);
    Instant from = Collections.max(List.of(newsFrom(network), horizon));
    for (String id : watch.ids()) {
      for (Alarm episode : watch.episodesOf(id)) {
        if (Objects.requireNonNullElse(episode.until(), now).isAfter(from)) {
          raise(episode, now, news);
        }
      }
    }
    return news;
  }

  /** How far behind the network's time an episode can have ended, and still be news. */
  static Duration horizon(EstimatorSettings settings) {
    return LATEST_NEWS.plus(settings.step().multipliedBy(2));
  }

  private List<Alarm> raised() {
    return said.values().stream().map(Deque::getLast).filter(each -> each.until() == null).toList();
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
   * Raises an episode that overlaps no alarm. One that was cleared, and proves to go on, is raised
   * from its clearing. While a sensor's alarm stands, its earlier episodes wait, so that raisings
   * and clearings take turns.
   */
  private void raise(Alarm episode, Instant now, List<Alarm> news) {
    Instant end = Objects.requireNonNullElse(episode.until(), now);
    Instant covered = null;
    for (Alarm other : said.getOrDefault(episode.sensor(), new ArrayDeque<>(0))) {
      Instant until = other.until();
      if (until == null) {
        return;
      }
      if (other.since().isBefore(end)
          && until.isAfter(episode.since())
          && (covered == null || until.isAfter(covered))) {
        covered = until;
      }
    }
    if (covered == null) {
      say(episode.endingAt(null), news);
      if (episode.until() != null) {
        say(episode, news);
      }
    } else if (episode.until() == null) {
      say(episode.startingAt(covered.isAfter(now) ? now : covered), news);
    }
  }

  private void say(Alarm alarm, List<Alarm> news) {
    remember(alarm, alarm.until() != null);
    news.add(alarm);
  }

  private void remember(Alarm alarm, boolean inPlaceOfTheLast) {
    Deque<Alarm> own = said.computeIfAbsent(alarm.sensor(), first -> new ArrayDeque<>());
    if (inPlaceOfTheLast) {
      own.removeLast();
    }
    own.add(alarm);
    if (own.size() > 2 * Episodes.MOST) {
      own.remove();
    }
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
    return raised().stream()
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

  public boolean hasStanding() {
    return !raised().isEmpty();
  }

  /** Clears the alarms of some sensors, because nothing will be judged under their ids any more. */
  public List<Alarm> clear(Predicate<String> sensors, Instant now) {
    List<Alarm> news = new ArrayList<>();
    raised().stream()
        .filter(each -> sensors.test(each.sensor()))
        .forEach(each -> say(each.endingAt(now), news));
    return news;
  }

  /**
   * Takes what was said under old ids for said under the new. No alarm may stand under an old one.
   */
  public void rename(UnaryOperator<String> ids) {
    for (String old : List.copyOf(said.keySet())) {
      String id = ids.apply(old);
      if (!id.equals(old)) {
        Deque<Alarm> own = said.computeIfAbsent(id, first -> new ArrayDeque<>());
        requireNonNull(said.remove(old)).forEach(each -> own.addFirst(each.of(id)));
      }
    }
  }

  public void write(StateWriter out) {
    out.putLong(firstArrival)
        .putLong(lastArrival)
        .putAll(
            said.values().stream().flatMap(Deque::stream).toList(),
            alarm -> StoredAlarm.write(out, alarm));
  }

  public void read(StateReader in) {
    firstArrival = in.getLong();
    lastArrival = in.getLong();
    in.getAll(() -> StoredAlarm.read(in)).forEach(alarm -> remember(alarm, false));
  }
}
