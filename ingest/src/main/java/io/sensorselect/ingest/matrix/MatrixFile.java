package io.sensorselect.ingest.matrix;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.Names;
import io.sensorselect.ingest.table.Cells;
import io.sensorselect.ingest.table.DecimalVote;
import io.sensorselect.ingest.table.Heading;
import io.sensorselect.ingest.table.Row;
import io.sensorselect.ingest.table.RowReader;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Source;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Reads a covariance matrix, with labels on its rows, its columns, both or neither. Without any,
 * its sensors are called 1, 2 and so on.
 */
public final class MatrixFile {
  /** A matrix of this order takes 200 MB. */
  private static final int LARGEST = 5_000;

  /** A row of numbers. Its first cell is kept as text too, since it may be a label. */
  private record Numeric(Row start, double[] cells) {
    String label() {
      return start.cell(0);
    }
  }

  private final Source source;
  private final Consumer<String> warnings;
  private final List<Row> above = new ArrayList<>();
  private final List<Numeric> body = new ArrayList<>();
  private int width;

  private MatrixFile(Source source, Consumer<String> warnings) {
    this.source = source;
    this.warnings = warnings;
  }

  /** Whether the file holds a square table of numbers that has no times, and so is no recording. */
  public static boolean holdsMatrix(Path file) {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try {
      Cells cells = new Cells(ReadOptions.DEFAULT);
      return read(file, warning -> {}).labels().stream()
          .noneMatch(label -> cells.kind(label).hasDate());
    } catch (BadInputException e) {
      return false;
    }
  }

  /**
   * The matrix, which is square and finite. Whether it is a covariance is for the solver to say.
   */
  public static LabelledMatrix read(Path file, Consumer<String> warnings) {
    try (Source source = Source.of(file)) {
      return SnapshotFile.read(source, warnings)
          .orElseGet(() -> new MatrixFile(source, warnings).read());
    }
  }

  private LabelledMatrix read() {
    char decimal = survey();
    try (RowReader rows = new RowReader(source, ReadOptions.DEFAULT, null)) {
      for (Row row = rows.next(); row != null; row = rows.next()) {
        take(row, decimal);
      }
      rows.assumption().ifPresent(warnings);
    }
    if (body.isEmpty()) {
      throw refuse(
          "there are no rows of numbers; give a square table, such as pandas' cov().to_csv()"
              + " writes");
    }
    return assemble();
  }

  /** Finds the width of the rows of numbers, and their decimal mark. */
  private char survey() {
    try (RowReader rows = new RowReader(source, ReadOptions.DEFAULT, null)) {
      Map<Integer, Long> widths = new TreeMap<>(Comparator.reverseOrder());
      DecimalVote vote = new DecimalVote();
      int seen = 0;
      for (Row row = rows.next(); row != null && seen <= LARGEST; row = rows.next()) {
        long line = row.line();
        if (!row.comment() && (seen++ < 50 || !vote.settled(rows.separator()))) {
          widths.merge(
              row.filled(), row.cells().stream().filter(Numbers::isNumber).count(), Long::sum);
          row.cells().stream().skip(1).forEach(cell -> vote.see(cell, () -> source.at(line)));
        } else if (!row.comment()) {
          break;
        }
      }
      width =
          widths.entrySet().stream()
              .max(Map.Entry.comparingByValue())
              .map(Map.Entry::getKey)
              .orElse(0);
      if (width > LARGEST + 1) {
        throw refuse(
            "the matrix has over "
                + LARGEST
                + " columns, which is the limit; keep only the sensors that matter");
      }
      return vote.mark(rows.separator(), "write the numbers with a decimal point alone", warnings);
    }
  }

  private void take(Row row, char decimal) {
    double[] cells =
        IntStream.range(0, row.filled())
            .mapToDouble(i -> Numbers.parse(row.cell(i), decimal))
            .toArray();
    long numbers = Arrays.stream(cells).skip(1).filter(cell -> !Double.isNaN(cell)).count();
    if (row.comment()) {
      keepAbove(row);
    } else if (isTotals(row)) {
      warnings.accept(source.at(row.line()) + ": a row of totals is skipped");
    } else if (cells.length == width
        && numbers == width - 1
        && (width > 1 || !Double.isNaN(cells[0]))) {
      body.add(
          new Numeric(
              body.isEmpty() ? row : new Row(row.line(), List.of(row.cell(0)), false), cells));
      if (body.size() > width + 1) {
        throw refuse(
            "the table has more rows than columns, and a covariance matrix is square; "
                + remedy(row, "check it"));
      }
    } else if (numbers > 0 && belongsToBody(row)) {
      throw badRow(row, cells);
    } else {
      keepAbove(row);
    }
  }

  /** Keeps a title or a header. Text below the numbers is a footer. */
  private void keepAbove(Row row) {
    if (body.isEmpty()) {
      above.add(row);
    }
    if (above.size() > 1_000) {
      throw refuse("no rows of numbers were found; give a square table");
    }
  }

  private boolean isTotals(Row row) {
    return !body.isEmpty()
        && body.size() >= width - 1
        && Heading.TOTAL.is(row.cell(0))
        && !isNamedAbove(row.cell(0));
  }

  private boolean belongsToBody(Row row) {
    return body.isEmpty()
        ? isNamedAbove(row.cell(0))
        : body.size() < width - 1 || row.filled() >= width - 1;
  }

  private boolean isNamedAbove(String label) {
    return !label.isEmpty()
        && above.stream().anyMatch(row -> row.filled() >= width - 1 && row.cells().contains(label));
  }

  private BadInputException badRow(Row row, double[] cells) {
    int column =
        IntStream.range(1, cells.length).filter(i -> Double.isNaN(cells[i])).findFirst().orElse(-1);
    return new BadInputException(
        source.at(row.line())
            + ": "
            + (column < 0
                ? "the row has "
                    + Numbers.count(cells.length, "cell")
                    + " where "
                    + width
                    + " are expected"
                : Names.quote(row.cell(column)) + " in column " + (column + 1) + " is not a number")
            + "; "
            + remedy(row, "a matrix needs a plain number in every cell"));
  }

  private static String remedy(Row row, String usual) {
    return new Cells(ReadOptions.DEFAULT).kind(row.cell(0)).hasDate()
        ? "this looks like a recording, which solve, curve, assess and replay take"
        : usual;
  }

  private static boolean isWhole(Numeric row) {
    return row.start().cells().stream().allMatch(cell -> cell.matches("\\d*"));
  }

  private LabelledMatrix assemble() {
    Optional<Row> header = header();
    List<Numeric> rows = body;
    boolean labelled =
        rows.size() == width - 1 || rows.stream().anyMatch(row -> Double.isNaN(row.cells()[0]));
    int size = labelled ? width - 1 : width;
    if (rows.size() == size + 1 && (labelled || (header.isEmpty() && isWhole(rows.get(0))))) {
      // Labels that are numbers make the header look like one more row.
      Row first = rows.get(0).start();
      if (!isNamedAbove(first.cell(0))) {
        header = Optional.of(first);
        rows = rows.subList(1, rows.size());
      }
    }
    if (rows.size() != size) {
      throw new BadInputException(
          source.name()
              + ": the table has "
              + Numbers.count(rows.size(), "row")
              + " of "
              + Numbers.count(size, "number")
              + ", and a covariance matrix is square; check it");
    }
    MatrixLabels labels =
        MatrixLabels.of(
            source.name(),
            labelled ? rows.stream().map(Numeric::label).toList() : List.of(),
            header
                .map(row -> row.cells().subList(Math.max(0, row.filled() - size), row.filled()))
                .orElse(List.of()),
            size);
    double[][] matrix = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        matrix[i][j] = rows.get(i).cells()[width - size + labels.columns()[j]];
        if (!(Math.abs(matrix[i][j]) < Double.POSITIVE_INFINITY)) {
          throw new BadInputException(
              source.at(rows.get(i).start().line())
                  + ": a number is too large; rescale the matrix");
        }
      }
    }
    return new LabelledMatrix(labels.names(), matrix);
  }

  /**
   * The row above the numbers that names every column; of several, the one most like the labels.
   */
  private Optional<Row> header() {
    Set<String> labels = body.stream().map(Numeric::label).collect(Collectors.toSet());
    return above.stream()
        .filter(
            row ->
                row.filled() == width
                    || row.filled() == width - 1
                    || (row.filled() > width && !row.comment() && row.cells().containsAll(labels)))
        .filter(row -> row.cells().subList(1, row.filled()).stream().noneMatch(String::isEmpty))
        .max(
            Comparator.comparingLong(
                    (Row row) -> row.cells().stream().filter(labels::contains).count())
                .thenComparingLong(row -> row.cells().stream().distinct().count()));
  }

  private BadInputException refuse(String why) {
    return new BadInputException(source.name() + ": " + why);
  }
}
