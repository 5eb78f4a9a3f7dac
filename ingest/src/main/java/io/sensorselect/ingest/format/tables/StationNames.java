package io.sensorselect.ingest.format.tables;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.ingest.table.Heading;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Source;
import io.sensorselect.ingest.time.TimeFormat;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Names sensors after their files, when each file is a station. Files whose paths differ only in a
 * date, such as {@code oak_2022.csv} and {@code oak_2023.csv}, are one station if they hold those
 * dates and follow each other in time.
 */
final class StationNames {
  private static final String SENSOR = "{sensor}";
  private static final Pattern PERIOD =
      Pattern.compile(
          "(?i)[-_."
              + " ]*+(?:(?<!\\d)((?:1[89]|20)\\d\\d)(?:[-_./]?(?:0[1-9]|1[0-2])(?:[-_./]?[0-3]\\d(?:[T_]?\\d\\d(?:-?\\d\\d){0,2})?)?|[-_]?q[1-4])?(?!\\d)"
              + "|(?<![a-z])(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|january|february|march|april|june|july|august|september|october|november|december)(?![a-z]))");

  private StationNames() {}

  /**
   * The id that each table takes from its path, for the tables that take one.
   *
   * @param spans reads a table to find its span
   */
  static Map<TableFile, String> of(
      List<TableFile> tables,
      ReadOptions options,
      Function<TableFile, Span> spans,
      Consumer<String> warnings) {
    String pattern = options.sensorFromPath();
    if (pattern != null) {
      return pattern.equals(ReadOptions.NONE) ? Map.of() : matching(tables, pattern);
    }
    Map<TableFile, String> paths = new LinkedHashMap<>();
    for (TableFile table : stations(tables)) {
      String location = table.source.location();
      if (location != null) {
        paths.put(table, Source.withoutExtension(location));
      }
    }
    if (paths.isEmpty()) {
      return Map.of();
    }
    Map<TableFile, String> joined = joinPeriods(paths, spans);
    warnings.accept(
        "no column names the sensors, so each "
            + (paths.keySet().stream().allMatch(TableFile::isUnderTitle)
                ? "table is taken as one sensor and named after its title"
                : "file is taken as one sensor and named after it")
            + (joined.equals(paths)
                ? ""
                : ", and files whose names differ only in a date are joined")
            + "; --sensor-from-path chooses the part of the path that is the id");
    return shortestEndings(joined);
  }

  /**
   * The tables that hold one series under a name that is no sensor's: all share it, or it is
   * "value".
   */
  private static List<TableFile> stations(List<TableFile> tables) {
    List<TableFile> single =
        tables.stream()
            .filter(table -> table.columns.sensor().isEmpty() && table.holdsOneSeries())
            .toList();
    boolean shared =
        single.stream().map(table -> table.source.location()).distinct().count() > 1
            && single.stream()
                    .map(table -> table.seriesName().toLowerCase(Locale.ROOT))
                    .distinct()
                    .count()
                == 1;
    return single.stream().filter(table -> shared || Heading.VALUE.is(table.seriesName())).toList();
  }

  private static Map<TableFile, String> matching(List<TableFile> tables, String pattern) {
    if (!pattern.contains(SENSOR)) {
      throw new BadInputException(
          "--sensor-from-path cannot be "
              + Names.quote(pattern)
              + "; write it like '{sensor}_*.csv', or give none");
    }
    String parts =
        Stream.of(pattern.split(Pattern.quote(SENSOR), -1))
            .map(
                text ->
                    Stream.of(text.split("\\*+", -1))
                        .map(Pattern::quote)
                        .collect(Collectors.joining("[^/]*?")))
            .collect(Collectors.joining("([^/]+)"));
    Pattern ending = Pattern.compile("(?:^|/)" + parts + "$");
    Map<TableFile, String> ids = new HashMap<>();
    for (TableFile table : tables) {
      String location = Objects.requireNonNullElse(table.source.location(), "");
      Matcher match =
          Stream.of(Source.withoutExtension(location), location)
              .map(ending::matcher)
              .filter(Matcher::find)
              .findFirst()
              .orElseThrow(
                  () ->
                      new BadInputException(
                          table.source.name()
                              + ": the path does not end in "
                              + Names.quote(pattern)
                              + "; change --sensor-from-path, or leave this file out"));
      ids.put(
          table,
          IntStream.rangeClosed(1, match.groupCount())
              .mapToObj(match::group)
              .collect(Collectors.joining("/")));
    }
    return ids;
  }

  /** The paths without their dates, if that joins any files. Spans are read only when it may. */
  private static Map<TableFile, String> joinPeriods(
      Map<TableFile, String> paths, Function<TableFile, Span> readSpan) {
    long files = paths.values().stream().distinct().count();
    if (paths.values().stream().map(path -> withoutPeriods(path, year -> true)).distinct().count()
        == files) {
      return paths;
    }
    Map<TableFile, Span> spans = new HashMap<>();
    Map<String, List<TableFile>> groups = new HashMap<>();
    paths.forEach(
        (table, path) -> {
          Span span = readSpan.apply(table);
          spans.put(table, span);
          // A water year starts in the autumn before, and 24:00 on the last day is in the year
          // after.
          String station =
              withoutPeriods(
                  path,
                  year ->
                      span.rows() == 0
                          || (year >= year(span.first()) - 1 && year <= year(span.last()) + 1));
          groups.computeIfAbsent(station, first -> new ArrayList<>()).add(table);
        });
    Map<TableFile, String> joined = new LinkedHashMap<>(paths);
    groups.forEach(
        (station, tables) -> {
          if (followEachOther(
              tables.stream().map(table -> requireNonNull(spans.get(table))).toList())) {
            tables.forEach(table -> joined.put(table, station));
          }
        });
    return joined.values().stream().distinct().count() == files ? paths : joined;
  }

  /** What is left of a table's path without any date, which is the same for a station's files. */
  static String undated(TableFile table) {
    String location = Objects.requireNonNullElse(table.source.location(), "");
    return withoutPeriods(Source.withoutExtension(location), year -> true);
  }

  private static String withoutPeriods(String path, IntPredicate isOfFile) {
    String rest =
        PERIOD
            .matcher(path)
            .replaceAll(
                period ->
                    period.group(1) == null || isOfFile.test(Integer.parseInt(period.group(1)))
                        ? ""
                        : "$0");
    return rest.replaceAll("/[-_. /]+", "/").replaceFirst("(?<=.)/$", "");
  }

  private static int year(long micros) {
    return TimeFormat.instant(micros).atOffset(ZoneOffset.UTC).getYear();
  }

  /** Exports often share a few rows at their ends, so a tenth of a span may overlap. */
  private static boolean followEachOther(List<Span> spans) {
    List<Span> ordered =
        spans.stream()
            .filter(span -> span.rows() > 0)
            .sorted(Comparator.comparingLong(Span::first))
            .toList();
    for (int i = 1; i < ordered.size(); i++) {
      Span before = ordered.get(i - 1);
      Span after = ordered.get(i);
      if (after.last() <= before.last()
          || after.first() == before.first()
          || before.overlap(after) > Math.max(before.length(), after.length()) / 10) {
        return false;
      }
    }
    return true;
  }

  /** The files' names, with as many of their folders as it takes to tell them all apart. */
  private static Map<TableFile, String> shortestEndings(Map<TableFile, String> paths) {
    long stations = paths.values().stream().distinct().count();
    for (int parts = 1; ; parts++) {
      Map<TableFile, String> names = new HashMap<>();
      for (Map.Entry<TableFile, String> path : paths.entrySet()) {
        List<String> all = List.of(path.getValue().split("/", -1));
        names.put(
            path.getKey(),
            String.join("/", all.subList(Math.max(0, all.size() - parts), all.size())));
      }
      if (new HashSet<>(names.values()).size() == stations) {
        return names;
      }
    }
  }
}
