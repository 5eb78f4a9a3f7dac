package io.sensorselect.estimator.fill;

import io.sensorselect.core.Transform;
import io.sensorselect.estimator.model.BatchEm;
import io.sensorselect.estimator.model.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Splits a large network into groups that are filled one by one, which keeps the time and the
 * memory for a cell bounded. A group is some similar sensors, and the others that help them most.
 */
final class Groups {
  /** A network of up to so many sensors is one group. */
  static final int LARGEST_WHOLE = 256;

  private static final int MOST_MEMBERS = 96;
  private static final int MOST_HELPERS = 64;

  /** The sensors are compared on an even sample of so many steps. */
  private static final int SAMPLE = 1_500;

  /** A correlation is discounted as if so many more pairs had shown none. */
  private static final int DOUBT = 10;

  /** Its {@code sensors} are the first so many {@code members}, and then their helpers. */
  record Group(int[] sensors, int members) {}

  /** For two sensors, their squared correlation. */
  private final float[][] likeness;

  private final BitSet[] readings;
  private final int steps;

  private Groups(double[][] table) {
    int n = table[0].length;
    // The fullest steps say most, and in a closed loop they are the surveys.
    double[][] sample =
        Stream.of(table)
            .sorted(Comparator.comparingInt(frame -> -BatchEm.present(frame).cardinality()))
            .limit(SAMPLE)
            .toArray(double[][]::new);
    double[][] products =
        IntStream.rangeClosed(1, n).mapToObj(double[]::new).toArray(double[][]::new);
    BitSet[] sampled = columns(sample);
    for (double[] frame : new Scale(sample, Transform.Kind.NONE).table()) {
      Arrays.setAll(frame, i -> Double.isNaN(frame[i]) ? 0 : frame[i]);
      for (int i = 0; i < n; i++) {
        Rows.addScaled(products[i], frame[i], frame, frame[i] == 0 ? 0 : i);
      }
    }
    likeness = new float[n][n];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        likeness[i][j] =
            (float) Math.pow(products[i][j] / (shared(sampled[i], sampled[j]) + DOUBT), 2);
        likeness[j][i] = likeness[i][j];
      }
    }
    readings = columns(table);
    steps = table.length;
  }

  static List<Group> of(double[][] table) {
    int n = table[0].length;
    return n <= LARGEST_WHOLE
        ? List.of(new Group(IntStream.range(0, n).toArray(), n))
        : new Groups(table).split();
  }

  private static BitSet[] columns(double[][] table) {
    BitSet[] columns = Stream.generate(BitSet::new).limit(table[0].length).toArray(BitSet[]::new);
    for (int t = 0; t < table.length; t++) {
      for (int i = 0; i < columns.length; i++) {
        columns[i].set(t, !Double.isNaN(table[t][i]));
      }
    }
    return columns;
  }

  private static int shared(BitSet one, BitSet other) {
    var both = (BitSet) one.clone();
    both.and(other);
    return both.cardinality();
  }

  /** Each group grows around the sensor that is least like the others that are left. */
  private List<Group> split() {
    List<Integer> left = new ArrayList<>(IntStream.range(0, readings.length).boxed().toList());
    List<Group> groups = new ArrayList<>();
    for (int toMake = (left.size() - 1) / MOST_MEMBERS + 1; toMake > 0; toMake--) {
      int seed =
          Collections.min(
              left,
              Comparator.comparingDouble(
                  i -> left.stream().mapToDouble(j -> likeness[i][j]).sum()));
      left.sort(
          Comparator.comparingDouble(
              i -> i == seed ? Double.NEGATIVE_INFINITY : -likeness[seed][i]));
      List<Integer> members = left.subList(0, left.size() / toMake);
      groups.add(
          new Group(
              Stream.concat(members.stream(), helpers(members).stream()).mapToInt(i -> i).toArray(),
              members.size()));
      members.clear();
    }
    return groups;
  }

  /** A sensor helps a member if it is like it, and reports while the member does not. */
  private List<Integer> helpers(List<Integer> members) {
    double[] help = new double[readings.length];
    for (int i : members) {
      for (int j = 0; j < help.length; j++) {
        double present = readings[j].cardinality() - shared(readings[i], readings[j]);
        help[j] =
            Math.max(
                help[j], likeness[i][j] * (1 + present) / (1 + steps - readings[i].cardinality()));
      }
    }
    return IntStream.range(0, help.length)
        .boxed()
        .filter(j -> !members.contains(j))
        .sorted(Comparator.comparingDouble(j -> -help[j]))
        .limit(MOST_HELPERS)
        .toList();
  }
}
