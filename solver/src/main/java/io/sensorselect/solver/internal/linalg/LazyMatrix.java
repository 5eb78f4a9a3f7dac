package io.sensorselect.solver.internal.linalg;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A symmetric matrix under rank-one updates and deletions, which computes a row only when asked.
 *
 * <p>An update costs O(n): it changes the diagonal and joins a list. A row catches up with the list
 * when it is read, four updates at a pass. A child starts as a view of its parent, and fetches the
 * rows that it reads. So a node pays for the sensors that it moves, not for all n², and never more
 * than it would for eager updates. Buffers are made on first use and then reused.
 *
 * <p>Off the diagonal, M[i,k] = σᵢσₖ (rowᵢ[k] + Σ wᵣ uᵣ[i] uᵣ[k]), over the updates r that row i
 * has not seen. Each w is ±1 and the terms are added one by one, so M[i,k] and M[k,i] are equal to
 * the last bit, whenever their rows are read. That matters because a row stands in for its column.
 * A difference of one bit would be multiplied by the square of the condition number, once an index
 * is eliminated from an inverse. So a matrix that is viewed must be exactly symmetric too.
 */
public final class LazyMatrix {
  private static final int ABSENT = -1;

  /**
   * What starting a loop costs, in steps. It keeps the work of short rows in line with their time.
   */
  private static final int LOOP_OVERHEAD = 40;

  private static final double SCALE_LIMIT = 1e30;
  private static final double[] UNMADE = {};
  private static final double[][] NO_SOURCE = {};

  /** Always current. The entry past the last is 0. */
  public final double[] diagonal;

  private final WorkMeter meter;
  private final double[] scale;
  private final int[] origin;
  private final int[] seen;
  private final double[][] rows;
  private final double[][] updates;
  private final double[] signs;
  private int size;
  private int pending;
  private @Nullable LazyMatrix parent;
  private double[][] source = NO_SOURCE;

  public LazyMatrix(int capacity, WorkMeter meter) {
    this.meter = meter;
    diagonal = new double[capacity + 1];
    scale = new double[capacity];
    origin = new int[capacity];
    seen = new int[capacity];
    rows = new double[capacity][];
    updates = new double[capacity + 32][];
    signs = new double[updates.length];
    Arrays.fill(rows, UNMADE);
    Arrays.fill(updates, UNMADE);
    meter.addBytes(40L * capacity);
  }

  /** Becomes the block of {@code matrix} at the first {@code count} indices. */
  public void view(double[][] matrix, int[] indices, int count) {
    reset(count);
    parent = null;
    source = matrix;
    for (int i = 0; i < count; i++) {
      origin[i] = indices[i];
      diagonal[i] = matrix[indices[i]][indices[i]];
      scale[i] = 1;
    }
  }

  /** Becomes equal to {@code other}, which must not change while this is in use. */
  public void view(LazyMatrix other) {
    reset(other.size);
    parent = other;
    System.arraycopy(other.diagonal, 0, diagonal, 0, size);
    System.arraycopy(other.scale, 0, scale, 0, size);
  }

  /** Becomes equal to {@code other}, and independent of it. */
  public void copy(LazyMatrix other) {
    view(other);
    flush();
  }

  private void reset(int count) {
    size = count;
    pending = 0;
    diagonal[count] = 0;
    for (int i = 0; i < count; i++) {
      origin[i] = i;
      seen[i] = ABSENT;
    }
    meter.addWork(2L * count + LOOP_OVERHEAD);
  }

  /** Writes the first {@code length} entries of row j. */
  public void row(int j, double[] into, int length) {
    double[] row = stored(j);
    double factor = scale[j];
    for (int i = 0; i < length; i++) {
      into[i] = factor * scale[i] * row[i];
    }
    into[j] = diagonal[j];
    meter.addWork(length + LOOP_OVERHEAD);
  }

  public double[][] toArray() {
    double[][] array = new double[size][size];
    for (int j = 0; j < size; j++) {
      row(j, array[j], size);
    }
    return array;
  }

  /** M ← (M⁻¹ + h eⱼeⱼ′)⁻¹, also for a singular M. Returns 1 + h Mⱼⱼ. */
  public double shift(int j, double h) {
    double growth = 1 + h * diagonal[j];
    addOuter(j, -h / growth);
    rescale(j, 1 / growth, diagonal[j] / growth);
    return growth;
  }

  /** Gauss-Jordan on j. Twice undoes it, and once on every index turns M into −M⁻¹. */
  public void sweep(int j) {
    double pivot = diagonal[j];
    addOuter(j, -1 / pivot);
    rescale(j, 1 / Math.abs(pivot), -1 / pivot);
  }

  /**
   * M ← M⁻¹, in O(n³).
   *
   * @return the log-determinant; NaN, leaving M undefined, unless M ≻ 0 and time remains
   */
  public double invert() {
    double logDet = 0;
    for (int j = 0; j < size; j++) {
      if (!(diagonal[j] > 0) || meter.pollForStop()) {
        return Double.NaN;
      }
      logDet += Math.log(diagonal[j]);
      sweep(j);
    }
    flush();
    for (int j = 0; j < size; j++) {
      RowKernels.scale(rows[j], -1, size);
      diagonal[j] = -diagonal[j];
    }
    return logDet;
  }

  /** The Schur complement of j. The last index takes its place. */
  public void eliminate(int j) {
    addOuter(j, -1 / diagonal[j]);
    remove(j);
  }

  /** Multiplies row and column j by a factor, and sets their common entry. */
  public void rescale(int j, double factor, double entry) {
    diagonal[j] = entry;
    scale[j] *= factor;
    if (scale[j] > SCALE_LIMIT || (scale[j] < 1 / SCALE_LIMIT && scale[j] > 0)) {
      flush();
    }
  }

  /** Deletes row and column j. The last index takes their place. */
  public void remove(int j) {
    int last = --size;
    double[] spare = rows[j];
    rows[j] = rows[last];
    rows[last] = spare;
    seen[j] = seen[last];
    origin[j] = origin[last];
    scale[j] = scale[last];
    diagonal[j] = diagonal[last];
    diagonal[last] = 0;
    for (int i = 0; i < last; i++) {
      if (seen[i] != ABSENT) {
        rows[i][j] = rows[i][last];
      }
    }
    for (int r = 0; r < pending; r++) {
      updates[r][j] = updates[r][last];
    }
    meter.addWork(2L * (last + pending) + LOOP_OVERHEAD);
  }

  /** M[i,k] += c M[i,j] M[j,k] for all i and k but j. */
  private void addOuter(int j, double c) {
    if (pending == updates.length) {
      flush();
    }
    double[] row = stored(j);
    double[] update = buffer(updates, pending);
    RowKernels.setScaled(update, row, Math.sqrt(Math.abs(c)) * scale[j], size);
    update[j] = 0;
    signs[pending++] = Math.signum(c);
    RowKernels.addSquares(diagonal, update, scale, Math.signum(c), size);
    meter.addWork(2L * (size + LOOP_OVERHEAD));
  }

  /** Row j before scaling, brought up to date. Its entry j means nothing. */
  private double[] stored(int j) {
    if (seen[j] == ABSENT) {
      fetch(j);
    }
    double[] row = rows[j];
    int last = pending - 1;
    for (int r = seen[j]; r <= last; r += 4) {
      double[] u0 = updates[r];
      double[] u1 = updates[Math.min(r + 1, last)];
      double[] u2 = updates[Math.min(r + 2, last)];
      double[] u3 = updates[Math.min(r + 3, last)];
      double c0 = signs[r] * u0[j];
      double c1 = r + 1 <= last ? signs[r + 1] * u1[j] : 0;
      double c2 = r + 2 <= last ? signs[r + 2] * u2[j] : 0;
      double c3 = r + 3 <= last ? signs[r + 3] * u3[j] : 0;
      RowKernels.addFour(row, u0, c0, u1, c1, u2, c2, u3, c3, size);
      meter.addWork(size + LOOP_OVERHEAD);
    }
    seen[j] = pending;
    return row;
  }

  private void fetch(int j) {
    double[] from = parent == null ? source[origin[j]] : parent.stored(origin[j]);
    RowKernels.gather(buffer(rows, j), from, origin, size);
    seen[j] = 0;
    meter.addWork(2L * size + LOOP_OVERHEAD);
  }

  /** Brings every row up to date, which empties the list, and moves σ into the rows. */
  private void flush() {
    for (int j = 0; j < size; j++) {
      row(j, stored(j), size);
      seen[j] = 0;
    }
    Arrays.fill(scale, 0, size, 1);
    pending = 0;
  }

  private double[] buffer(double[][] pool, int index) {
    if (pool[index].length < size) {
      int length = Math.min(scale.length, size + size / 4);
      meter.addBytes(8L * (length - pool[index].length));
      pool[index] = new double[length];
    }
    return pool[index];
  }
}
