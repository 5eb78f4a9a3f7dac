package io.sensorselect.estimator.model;

import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.Transform;
import io.sensorselect.core.settings.EstimatorSettings;
import java.time.Instant;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** A covariance from a campaign or a model, which stands in for the data that is not there. */
public final class Prior {
  private final LabelledMatrix matrix;
  private final EstimatorSettings settings;

  public Prior(LabelledMatrix matrix, EstimatorSettings settings) {
    this.matrix = matrix;
    this.settings = settings;
  }

  /**
   * A model that weighs as much as an endless stream would, so data takes over at the half-life.
   */
  public CovarianceModel start(Instant time) {
    Instant next = time.plus(settings.step().multipliedBy(Math.max(1, settings.surveyEvery())));
    double weight = 1 / (1 - CovarianceModel.decay(time, next, settings));
    var model =
        new CovarianceModel(
            matrix.labels(), moments(matrix.labels(), weight), time, Transform.NONE);
    matrix.labels().forEach(model::forgetMean);
    return model;
  }

  /**
   * Ties the rows that have no data of their own to the others again, by the prior's regression.
   * Filling them in under shrinkage, frame after frame, would slowly wear that tie away. A target
   * of the prior that has no row gets one.
   */
  public void renew(CovarianceModel model, List<String> targets) {
    for (String target : targets) {
      if (model.row(target) < 0 && matrix.labels().contains(target)) {
        model.add(target, 0);
        model.forgetMean(target);
      }
    }
    List<String> shared =
        model.sensors().stream().filter(Set.copyOf(matrix.labels())::contains).toList();
    var observed = new BitSet();
    IntStream.range(0, shared.size())
        .filter(i -> model.knowsMean(shared.get(i)))
        .forEach(observed::set);
    if (observed.cardinality() < shared.size()) {
      Regression tie = Predictor.freeze(moments(shared, 0), settings.shrinkage(), 0).rest(observed);
      UnaryOperator<int[]> toRows =
          positions -> Arrays.stream(positions).map(i -> model.row(shared.get(i))).toArray();
      if (!observed.isEmpty() || !shared.stream().allMatch(model::varies)) {
        model.impose(
            new Regression(
                toRows.apply(tie.given()),
                toRows.apply(tie.wanted()),
                tie.coefficients(),
                tie.residual()));
      }
    }
  }

  private Moments moments(List<String> sensors, double weight) {
    int[] rows = sensors.stream().mapToInt(matrix.labels()::indexOf).toArray();
    double[][] triangle = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      double[] row = matrix.rows()[rows[i]];
      triangle[i] = Arrays.stream(rows, 0, i + 1).mapToDouble(j -> row[j]).toArray();
    }
    return new Moments(weight, new double[rows.length], triangle);
  }
}
