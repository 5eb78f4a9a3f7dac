package io.sensorselect.ingest.recording;

import io.sensorselect.core.BadInputException;
import io.sensorselect.ingest.format.Layout;
import io.sensorselect.ingest.format.MessageFormat;
import io.sensorselect.ingest.format.ReadingCollector;
import io.sensorselect.ingest.format.RecordingFormat;
import io.sensorselect.ingest.format.Scratch;
import io.sensorselect.ingest.format.converters.ArchiveFormat;
import io.sensorselect.ingest.format.converters.JsonRecordsFormat;
import io.sensorselect.ingest.format.converters.WorkbookFormat;
import io.sensorselect.ingest.format.tables.TableFormat;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Source;
import io.sensorselect.ingest.text.UnfitFile;
import io.sensorselect.ingest.text.UnfitFile.Cause;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The files of one recording. It finds them, and hands each to the format that can read it. */
public final class RecordingFiles implements AutoCloseable {
  /** Archives within archives, then a workbook, its sheet and one of its tables. */
  private static final int DEEPEST = 5;

  private final ReadOptions options;
  private final Scratch scratch = new Scratch();
  private final ReadingCollector collector;
  private final TableFormat tables;
  private final List<RecordingFormat> formats;
  private final List<Source> sources = new ArrayList<>();
  private final List<UnfitFile> unfit = new ArrayList<>();
  private int fit;

  public RecordingFiles(ReadOptions options, ReadingCollector collector) {
    this.options = options;
    this.collector = collector;
    tables = new TableFormat(options, collector, scratch);
    formats =
        List.of(
            new WorkbookFormat(options, collector, scratch),
            new ArchiveFormat(scratch),
            new MessageFormat(options, collector),
            new JsonRecordsFormat(options, collector, scratch),
            tables);
  }

  /** Reads every file, and returns the names of the files that have each layout. */
  public Map<Layout, List<String>> read(List<Path> paths) {
    Set<Path> named = paths.stream().map(RecordingFiles::identity).collect(Collectors.toSet());
    Set<Path> seen = new HashSet<>();
    for (Path path : paths) {
      List<Source> packed = new ArrayList<>();
      int fitBefore = fit;
      for (Path file : Files.isDirectory(path) ? filesIn(path) : List.of(path)) {
        if (seen.add(identity(file))) {
          Source source = Source.of(file);
          sources.add(source);
          RecordingFormat format = formatOf(source);
          if (format.converts() && !named.contains(identity(file))) {
            packed.add(source);
          } else {
            open(source, format, 0);
          }
        }
      }
      openUnlessUnpacked(packed, fit > fitBefore);
    }
    if (fit == 0 || (options.strict() && !unfit.isEmpty())) {
      throw mostTelling();
    }
    unfit.forEach(file -> collector.warn("skipped " + file.getMessage()));
    Map<Layout, List<String>> layouts = new LinkedHashMap<>();
    // The most general format is read first, so that tables give the first sensors.
    for (int i = formats.size() - 1; i >= 0; i--) {
      formats
          .get(i)
          .read(
              (source, layout) ->
                  layouts.computeIfAbsent(layout, first -> new ArrayList<>()).add(source.name()));
    }
    layouts.replaceAll((layout, names) -> List.copyOf(names));
    return Collections.unmodifiableMap(layouts);
  }

  /** The files in a folder and below it, by name, without hidden ones. */
  private static List<Path> filesIn(Path folder) {
    try (Stream<Path> walk = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      List<Path> files =
          walk.filter(Files::isRegularFile)
              .filter(file -> !("/" + folder.relativize(file)).matches("(?s).*[/\\\\]\\..*"))
              .sorted()
              .toList();
      if (files.isEmpty()) {
        throw new BadInputException(folder + ": the folder holds no files; check the path");
      }
      return files;
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(
          folder + ": cannot be listed (" + e.getMessage() + "); check it", e);
    }
  }

  private static Path identity(Path file) {
    return file.toAbsolutePath().normalize();
  }

  private RecordingFormat formatOf(Source source) {
    return formats.stream().filter(format -> format.recognises(source)).findFirst().orElseThrow();
  }

  /** A folder often holds an archive or a workbook beside the tables that were made from it. */
  private void openUnlessUnpacked(List<Source> packed, boolean besidePlainFiles) {
    for (Source source : packed) {
      if (besidePlainFiles) {
        unfit.add(
            new UnfitFile(
                source.name(),
                Cause.OTHER_FORMAT,
                "the plain files of its folder may hold the same readings; to read it as well, name"
                    + " it after the folder"));
      } else {
        open(source, formatOf(source), 0);
      }
    }
  }

  private void open(Source source, RecordingFormat format, int depth) {
    if (depth > DEEPEST) {
      throw new BadInputException(
          source.name()
              + ": archives are nested deeper than the limit of "
              + DEEPEST
              + "; unpack them");
    }
    try {
      List<Source> inner = format.open(source);
      fit += inner.isEmpty() ? 1 : 0;
      inner.forEach(file -> open(file, formatOf(file), depth + 1));
    } catch (UnfitFile e) {
      unfit.add(e);
    }
  }

  /**
   * Of the files that hold data, the first with the commonest cause; in a tie, the nearest miss.
   */
  private UnfitFile mostTelling() {
    Map<Cause, Long> counts =
        unfit.stream().collect(Collectors.groupingBy(UnfitFile::why, Collectors.counting()));
    return Collections.max(
        unfit,
        Comparator.comparing((UnfitFile file) -> file.why() != Cause.NO_DATA)
            .thenComparing(file -> counts.getOrDefault(file.why(), 0L))
            .thenComparing(UnfitFile::why));
  }

  /** Why a sensor may have several values at one time, and the flags that would tell them apart. */
  public Optional<String> explainClash(String sensor, long micros) {
    return tables.explainClash(sensor, micros);
  }

  @Override
  public void close() {
    sources.forEach(Source::close);
    scratch.close();
  }
}
