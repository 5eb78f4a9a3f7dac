package io.sensorselect.estimator.model;

/**
 * The best linear prediction of some rows from others, in departures from the mean: z_w = B z_g,
 * with error covariance V. The wanted rows ascend.
 *
 * @param coefficients B, with a row for each wanted row
 * @param residual V
 */
record Regression(int[] given, int[] wanted, double[][] coefficients, double[][] residual) {

  /** The departure of the wanted row at a position, from a vector that has a cell for every row. */
  double predict(int position, double[] departures) {
    double[] row = coefficients[position];
    double sum = 0;
    for (int g = 0; g < given.length; g++) {
      sum += row[g] * departures[given[g]];
    }
    return sum;
  }

  /** Fills in every wanted cell. */
  void complete(double[] departures) {
    for (int position = 0; position < wanted.length; position++) {
      departures[wanted[position]] = predict(position, departures);
    }
  }
}
