package io.sensorselect.ingest.format.converters;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sensorselect.ingest.format.Scratch;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Source;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Writes what a format has converted as a tab-separated temporary file. That file is then read like
 * any other table, so every format gets the same detection and the same flags.
 */
final class TableWriter implements AutoCloseable {
  private static final Pattern CONTROLS = Pattern.compile("[\\x00-\\x1f]");

  private final Source from;
  private final Scratch scratch;
  private final char decimal;
  private final Path ragged;
  private final Writer out;
  private int width;
  private long rows;

  TableWriter(Source from, ReadOptions options, Scratch scratch) throws IOException {
    this.from = from;
    this.scratch = scratch;
    decimal = Objects.requireNonNullElse(options.decimal(), '.');
    ragged = scratch.newFile();
    out = writer(ragged);
  }

  private static Writer writer(Path file) throws IOException {
    return new BufferedWriter(new OutputStreamWriter(Files.newOutputStream(file), UTF_8));
  }

  /** A number as the table will be read, so that {@code --decimal} cannot change its value. */
  String number(double value) {
    double size = Math.abs(value);
    return (size == 0 || (size > 1e-20 && size < 1e20)
            ? Numbers.show(value)
            : String.valueOf(value))
        .replace('.', decimal);
  }

  /** Adds a row. Rows may differ in length. */
  void add(List<String> cells) throws IOException {
    String line = line(cells);
    scratch.reserve(from, line.length() + 1L);
    out.write(line);
    out.write('\n');
    width = Math.max(width, cells.size());
    rows++;
  }

  long rows() {
    return rows;
  }

  private static String line(List<String> cells) {
    return cells.stream().map(TableWriter::escaped).collect(Collectors.joining("\t"));
  }

  private static String escaped(String cell) {
    String plain = cell.isEmpty() ? cell : CONTROLS.matcher(cell).replaceAll(" ");
    return plain.contains("\"") || plain.startsWith("#")
        ? '"' + plain.replace("\"", "\"\"") + '"'
        : plain;
  }

  /**
   * The finished table, in which all rows are equally long.
   *
   * @param header a row to put above the others, or none
   */
  Source finish(String name, @Nullable String location, Source.Form form, List<String> header)
      throws IOException {
    out.close();
    scratch.reserve(from, rows * width);
    Path table = scratch.newFile();
    try (BufferedReader lines = Files.newBufferedReader(ragged);
        Writer padded = writer(table)) {
      padded.write(header.isEmpty() ? "\uFEFF" : "\uFEFF" + line(header) + "\n");
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        long cells = 1 + line.chars().filter(c -> c == '\t').count();
        padded.write(line + "\t".repeat((int) Math.max(0, width - cells)) + "\n");
      }
    }
    Files.delete(ragged);
    return new Source(name, table, true, location, Source.Origin.whole(form));
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
