package io.sensorselect.app.cli.plan;

import io.sensorselect.app.Simulated;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** A wide table of readings, with NaN in its gaps, that tests make and read without the product. */
record Sheet(List<String> ids, double[][] rows) {
  static final Instant START = Instant.parse("1965-01-01T00:00:00Z");

  /** Daily readings that mix three common causes, each sensor with its own level and noise. */
  static Sheet simulated(List<String> ids, int days, long seed) {
    var random = new Random(seed);
    double[][] mix = new double[ids.size()][];
    Arrays.setAll(mix, i -> random.doubles(4, 0.2, 2).toArray());
    double[][] rows = new double[days][ids.size()];
    for (double[] row : rows) {
      double[] causes = {random.nextGaussian(), random.nextGaussian(), random.nextGaussian()};
      for (int i = 0; i < row.length; i++) {
        double common = mix[i][0] * causes[0] + mix[i][1] * causes[1] + mix[i][2] * causes[2];
        row[i] = 20 + i + common + 0.5 * mix[i][3] * random.nextGaussian();
      }
    }
    return new Sheet(ids, rows);
  }

  /** A plain CSV with times in its first column. Rows without any reading are passed over. */
  static Sheet read(Path file) throws IOException {
    List<String> lines = Files.readAllLines(file);
    return new Sheet(
        Arrays.stream(lines.get(0).split(",")).skip(1).toList(),
        lines.stream()
            .skip(1)
            .map(line -> Arrays.stream(line.split(",", -1)).skip(1))
            .map(
                cells ->
                    cells
                        .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
                        .toArray())
            .filter(row -> !Arrays.stream(row).allMatch(Double::isNaN))
            .toArray(double[][]::new));
  }

  int[] columns(List<String> some) {
    return some.stream().mapToInt(ids::indexOf).toArray();
  }

  Sheet part(int from, int to, List<String> some) {
    int[] columns = columns(some);
    return new Sheet(
        some,
        Arrays.stream(rows, from, to)
            .map(row -> Arrays.stream(columns).mapToDouble(j -> row[j]).toArray())
            .toArray(double[][]::new));
  }

  /** Changes one sensor's readings on some days, in place. */
  Sheet change(String id, int from, int to, DoubleUnaryOperator change) {
    int column = ids.indexOf(id);
    IntStream.range(from, to).forEach(t -> rows[t][column] = change.applyAsDouble(rows[t][column]));
    return this;
  }

  Sheet blank(String id, int from, int to) {
    return change(id, from, to, value -> Double.NaN);
  }

  Path write(Path folder) {
    var text = new StringBuilder("time," + String.join(",", ids) + "\n");
    for (int t = 0; t < rows.length; t++) {
      text.append(START.plus(Duration.ofDays(t)));
      Arrays.stream(rows[t])
          .forEach(value -> text.append(',').append(Double.isNaN(value) ? "" : value));
      text.append('\n');
    }
    return Simulated.write(folder.resolve("readings.csv"), text.toString());
  }
}
