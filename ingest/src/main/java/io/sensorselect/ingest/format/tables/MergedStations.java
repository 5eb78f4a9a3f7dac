package io.sensorselect.ingest.format.tables;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.ingest.format.ReadingCollector;
import io.sensorselect.ingest.text.Source;
import io.sensorselect.ingest.time.StepDetector;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Notices stations that would be read as one. Wide tables with the same column names are taken for
 * parts of one table, such as its months. If they are stations instead, their readings either fall
 * on the same times, where they clash, or take turns because the stations' clocks differ, or follow
 * each other because one logger went from place to place. This class finds the last two cases.
 */
final class MergedStations {
  /** Each pair is read again, so only those that overlap most are examined. */
  private static final int PAIRS_EXAMINED = 8;

  private static final int TIMES_EXAMINED = 20_000;

  /** The share of a grid of times that the shards of one table fill between them, at least. */
  private static final double FILLED = 0.6;

  /** Two tables that overlap in time, from a group that shares a column. */
  private record Pair(TableFile one, TableFile other, long overlap, List<TableFile> group) {}

  private final Map<TableFile, Span> spans;
  private final BiConsumer<TableFile, ReadingCollector.Target> reader;
  private final Set<TableFile> shards = new HashSet<>();

  /** {@code spans} has the tables whose sensors are named by their columns alone. */
  MergedStations(
      Map<TableFile, Span> spans, BiConsumer<TableFile, ReadingCollector.Target> reader) {
    this.spans = spans;
    this.reader = reader;
  }

  /**
   * Refuses tables that take turns, unless they are plainly the shards of one table, and says which
   * others are joined.
   */
  void check(Consumer<String> warnings) {
    Map<String, List<TableFile>> byColumn = new LinkedHashMap<>();
    for (TableFile table : spans.keySet()) {
      table
          .seriesNames()
          .forEach(name -> byColumn.computeIfAbsent(name, first -> new ArrayList<>()).add(table));
    }
    byColumn.values().stream()
        .distinct()
        .flatMap(group -> pairs(group).stream())
        .sorted(Comparator.comparingLong(Pair::overlap).reversed())
        .limit(PAIRS_EXAMINED)
        .forEach(pair -> examine(pair, warnings));
    byColumn.values().stream()
        .distinct()
        .filter(group -> group.stream().noneMatch(shards::contains))
        .forEach(group -> noteJoining(group, warnings));
  }

  /** Names that differ in more than a date may be those of places. */
  private static void noteJoining(List<TableFile> group, Consumer<String> warnings) {
    TableFile first = group.get(0);
    String name = StationNames.undated(first);
    group.stream()
        .filter(table -> !StationNames.undated(table).equals(name))
        .findFirst()
        .ifPresent(
            other ->
                warnings.accept(
                    (group.size() == 2
                            ? first.name() + " and " + other.name()
                            : first.name()
                                + ", "
                                + other.name()
                                + " and "
                                + (group.size() - 2)
                                + " more")
                        + " have columns of the same name, and are joined as parts of one table; "
                        + remedy(first)
                        + "; --sensor-from-path none joins them without this warning"));
  }

  private Span span(TableFile table) {
    return requireNonNull(spans.get(table));
  }

  /** Each table with the earlier one that lasts longest. */
  private List<Pair> pairs(List<TableFile> group) {
    List<Pair> pairs = new ArrayList<>();
    TableFile longest = null;
    for (TableFile table :
        group.stream().sorted(Comparator.comparingLong(one -> span(one).first())).toList()) {
      if (longest != null && span(longest).overlap(span(table)) > 0) {
        pairs.add(new Pair(longest, table, span(longest).overlap(span(table)), group));
      }
      if (longest == null || span(table).last() > span(longest).last()) {
        longest = table;
      }
    }
    return pairs;
  }

  private void examine(Pair pair, Consumer<String> warnings) {
    Set<String> shared = new LinkedHashSet<>(pair.one().seriesNames());
    shared.retainAll(new HashSet<>(pair.other().seriesNames()));
    NavigableSet<Long> one = times(pair.one(), shared, span(pair.other()).first());
    NavigableSet<Long> other = times(pair.other(), shared, span(pair.other()).first());
    if (!takeTurns(one, other)) {
      return;
    }
    String what =
        pair.one().name()
            + " and "
            + pair.other().name()
            + " both have "
            + Names.quotedSample(shared)
            + ", over the same period but at different times";
    if (!areShards(one, other, pair.group())) {
      throw new BadInputException(
          what
              + "; "
              + remedy(pair.one())
              + "; if they are parts of one table, give --sensor-from-path none");
    }
    shards.addAll(pair.group());
    warnings.accept(what + ", and are read as parts of one table; " + remedy(pair.one()));
  }

  /**
   * The times at which a table has one of these sensors: the last before {@code start}, and the
   * earliest from there on.
   */
  private NavigableSet<Long> times(TableFile table, Set<String> sensors, long start) {
    NavigableSet<Long> times = new TreeSet<>();
    long[] lastBefore = {Long.MIN_VALUE};
    reader.accept(
        table,
        (sensor, micros, value, line) -> {
          if (sensors.contains(sensor) && micros < start) {
            lastBefore[0] = Math.max(lastBefore[0], micros);
          } else if (sensors.contains(sensor)
              && times.add(micros)
              && times.size() > TIMES_EXAMINED) {
            times.pollLast();
          }
        });
    if (lastBefore[0] > Long.MIN_VALUE) {
      times.add(lastBefore[0]);
    }
    return times;
  }

  /** Not so for two exports that share their rows, nor for one that fills a gap in the other. */
  private static boolean takeTurns(NavigableSet<Long> one, NavigableSet<Long> other) {
    if (one.isEmpty() || other.isEmpty()) {
      return false;
    }
    long end = Math.min(one.last(), other.last());
    int fewer = Math.min(one.headSet(end, true).size(), other.headSet(end, true).size());
    NavigableSet<Long> all = new TreeSet<>(one);
    all.addAll(other);
    int common = one.size() + other.size() - all.size();
    int turns = 0;
    boolean inOne = one.contains(all.first());
    for (long time : all) {
      turns += one.contains(time) != inOne ? 1 : 0;
      inOne = one.contains(time);
    }
    return 2 * common < fewer && turns >= Math.max(3, fewer / 4);
  }

  /** Shards fill one grid of times between them, and none keeps a slower beat of its own. */
  private boolean areShards(
      NavigableSet<Long> one, NavigableSet<Long> other, List<TableFile> group) {
    long grid =
        Stream.concat(one.stream(), other.stream())
            .map(time -> BigInteger.valueOf(time - one.first()))
            .reduce(BigInteger.ZERO, BigInteger::gcd)
            .longValue();
    long first = group.stream().mapToLong(table -> span(table).first()).min().orElseThrow();
    long last = group.stream().mapToLong(table -> span(table).last()).max().orElseThrow();
    long rows = group.stream().mapToLong(table -> span(table).rows()).sum();
    return rows >= FILLED * (last - first) / grid
        && steadyGap(one) <= grid
        && steadyGap(other) <= grid;
  }

  private static long steadyGap(NavigableSet<Long> times) {
    StepDetector gaps = new StepDetector();
    long previous = times.first();
    for (long time : times.tailSet(previous, false)) {
      gaps.add(time - previous);
      previous = time;
    }
    return gaps.steady().map(gap -> gap.toMillis() * 1_000).orElse(0L);
  }

  /** What to do about a table that has the same sensors as another. */
  static String remedy(TableFile table) {
    boolean sheet = table.source.origin().form() == Source.Form.SHEET;
    String each = table.isUnderTitle() ? "table" : sheet ? "sheet" : "file";
    String choose =
        table.columns.sensor().isEmpty() && !table.holdsOneSeries()
            ? "choose its quantity with --value-column ("
                + Names.quotedSample(table.seriesNames())
                + "), or keep them all"
            : "keep them apart";
    return "if each "
        + each
        + " is a station, "
        + choose
        + " with --sensor-from-path '{sensor}'; if each is a quantity, read only one"
        + (sheet ? ", with --sheet" : "");
  }
}
