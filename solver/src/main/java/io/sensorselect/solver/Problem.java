package io.sensorselect.solver;

import static io.sensorselect.solver.InvalidProblemException.translating;
import static java.util.Objects.requireNonNull;

import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.model.Correlations;
import io.sensorselect.solver.internal.model.Diagnosis;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.model.Stations;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which {@code select} candidates tell the most about the targets? Immutable, and checked when it
 * is built, which takes O(n³) time.
 *
 * <p>The objective of a subset is ldet Σ[T,T] − ldet Σ[T,T | subset], twice its mutual information
 * with the targets in nats. Without targets it is ldet Σ[subset, subset], and each place left empty
 * counts as a variance equal to Σ's least eigenvalue, so that no sensor lowers it. With stations of
 * unequal size, there are as many places as the {@code select} largest have sensors.
 *
 * <p>With {@linkplain #withPrices prices}, those of the subset are taken off. With a {@linkplain
 * #withMaxDuty cap on duty}, the answer is a rota of subsets, and its objective their mean over
 * time.
 */
public final class Problem {
  /** A target's standard deviation knowing nothing, and knowing a subset. */
  public record Deviation(String target, double before, double after) {}

  /** A sum of larger prices would be rounded by more than a proof allows. */
  private static final double LARGEST_PRICE = 10_000;

  private final Candidates candidates;
  private final List<String> targets;
  private final int select;
  private final Constraints constraints;
  private final Correlations joint;
  private final double shrinkage;
  private final LogDetObjective model;

  /** The largest share of the time for each candidate; 1 where there is no cap. */
  private final double[] caps;

  private Problem(Builder builder, Candidates candidates, Correlations joint) {
    this.candidates = candidates;
    this.joint = joint;
    targets = builder.targets;
    select = builder.select;
    constraints = builder.constraints;
    shrinkage = builder.shrinkage;
    model = new LogDetObjective(joint, candidates.stations, targets);
    caps = Decompositions.vector(model.size(), j -> 1);
  }

  private Problem(Problem other, int select, LogDetObjective model, double[] caps) {
    this.model = model;
    this.caps = caps;
    this.select = select;
    candidates = other.candidates;
    joint = other.joint;
    targets = other.targets;
    constraints = other.constraints;
    shrinkage = other.shrinkage;
  }

  /** The covariance has one row and column for each id. It is read by {@link Builder#build}. */
  public static Builder builder(List<String> ids, double[][] covariance) {
    return new Builder(List.copyOf(ids), covariance);
  }

  /** The sensors, or the stations, that may be selected: the excluded ones are not among them. */
  public List<String> candidates() {
    return candidates.names;
  }

  /** The sensors that are on when these candidates are selected, station by station. */
  public List<String> sensorsOf(Collection<String> subset) {
    int[] sensors = candidates.stations.sensorsOf(candidates.positions(subset));
    return Arrays.stream(sensors).mapToObj(candidates.sensors::get).toList();
  }

  public List<String> targets() {
    return targets;
  }

  public int select() {
    return select;
  }

  public Constraints constraints() {
    return constraints;
  }

  /** The same problem for another number of sensors, without checking the covariance again. */
  public Problem withSelect(int select) {
    checkSelect(select, candidates, constraints);
    return new Problem(this, select, model, caps);
  }

  /**
   * The same problem, in which selecting a candidate takes its price off the objective. A candidate
   * that is not named is free, and other ids are passed over.
   */
  public Problem withPrices(Map<String, Double> prices) {
    prices.forEach(
        (id, price) -> {
          if (!(price >= 0 && price <= LARGEST_PRICE)) {
            throw new InvalidProblemException(
                "the price of %s is %s; give one from 0 to %.0f", id, price, LARGEST_PRICE);
          }
        });
    double[] amounts =
        Decompositions.vector(model.size(), j -> prices.getOrDefault(candidates.names.get(j), 0.0));
    return new Problem(this, select, model.withPrices(amounts), caps);
  }

  /**
   * The same problem, in which a candidate may be on for at most its share of the time. A candidate
   * that is required or not named has no cap, and other ids are passed over.
   */
  public Problem withMaxDuty(Map<String, Double> shares) {
    shares.forEach(
        (id, share) -> {
          if (!(share >= 0 && share <= 1)) {
            throw new InvalidProblemException(
                "the max-duty of %s is %s; give a share from 0 to 1", id, share);
          }
        });
    double[] capped =
        Decompositions.vector(model.size(), j -> shares.getOrDefault(candidates.names.get(j), 1.0));
    Arrays.stream(required()).forEach(j -> capped[j] = 1);
    return new Problem(this, select, model, capped);
  }

  /** The problem of one subset, at other prices. */
  Problem priced(double[] prices) {
    return new Problem(
        this, select, model.withPrices(prices), Decompositions.vector(caps.length, j -> 1));
  }

  /** The problem of one subset, in which all are worth the same. */
  Problem flat() {
    double[][] identity = new double[caps.length][caps.length];
    IntStream.range(0, caps.length).forEach(j -> identity[j][j] = 1);
    var flat =
        new LogDetObjective(
            Correlations.of(candidates.names, identity, 0),
            Stations.ofSizes(Arrays.stream(caps).mapToInt(cap -> 1).toArray()),
            List.of());
    return new Problem(this, select, flat, caps).priced(new double[caps.length]);
  }

  double[] caps() {
    return caps;
  }

  boolean isCapped() {
    return Arrays.stream(caps).anyMatch(cap -> cap < 1);
  }

  /** The objective of any candidates, whether or not they meet the constraints; O(|subset|³). */
  public double objective(Collection<String> subset) {
    return translating(() -> model.value(candidates.positions(subset))) + model.offset(select);
  }

  /** How well any candidates determine each target, in the targets' order and units. */
  public List<Deviation> deviations(Collection<String> subset) {
    double[] unexplained = model.unexplained(candidates.positions(subset));
    List<Deviation> deviations = new ArrayList<>();
    for (int k = 0; k < targets.size(); k++) {
      double before = joint.deviation()[candidates.sensors.size() + k];
      double share = Math.max(0, Math.min(1, unexplained[k]));
      deviations.add(new Deviation(targets.get(k), before, before * Math.sqrt(share)));
    }
    return List.copyOf(deviations);
  }

  /** The same for a rota: the root of the mean variance over time. */
  public List<Deviation> rotaDeviations(List<Solution.Team> rota) {
    List<Deviation> pooled = deviations(rota.get(0).selected());
    double[] variances = new double[targets.size()];
    for (Solution.Team team : rota) {
      List<Deviation> own = deviations(team.selected());
      Arrays.setAll(variances, k -> variances[k] + team.share() * Math.pow(own.get(k).after(), 2));
    }
    return rota.size() == 1
        ? pooled
        : IntStream.range(0, variances.length)
            .mapToObj(
                k -> new Deviation(targets.get(k), pooled.get(k).before(), Math.sqrt(variances[k])))
            .toList();
  }

  /**
   * Reasons to trust the result less than its proof suggests, in words for the user: that the
   * covariance seems to come from fewer samples than it has sensors. It takes O(n³) time.
   */
  public List<String> warnings() {
    return shrinkage < 1
        ? Diagnosis.fewSamples(joint.before(shrinkage)).stream().toList()
        : List.of();
  }

  LogDetObjective model() {
    return model;
  }

  Correlations joint() {
    return joint;
  }

  Candidates index() {
    return candidates;
  }

  /** The positions of the required candidates, ascending. */
  int[] required() {
    return candidates.among(constraints.required);
  }

  private static Map<String, Integer> positionsOf(List<String> ids, String list) {
    Map<String, Integer> positions = new HashMap<>();
    for (String id : ids) {
      if (positions.put(id, positions.size()) != null) {
        throw new InvalidProblemException("%s is in the %s twice; name it once", id, list);
      }
    }
    return positions;
  }

  private static void checkSelect(int select, Candidates eligible, Constraints constraints) {
    int candidates = eligible.names.size();
    int required = eligible.among(constraints.required).length;
    if (select < 1) {
      throw new InvalidProblemException(
          "select is %d; give the number of %s to keep, from 1 to %d",
          select, eligible.noun(), candidates);
    }
    if (select > candidates) {
      throw new InvalidProblemException(
          "select is %d, but there are only %d candidates; lower it or %s",
          select, candidates, constraints.excluded.isEmpty() ? "list more" : "check `exclude`");
    }
    if (select < required) {
      throw new InvalidProblemException(
          "select is %d, but %d %s are required; raise it or shorten `require`",
          select, required, eligible.noun());
    }
  }

  /** Collects the parts of a problem. Only {@code select} must be given. */
  public static final class Builder {
    private final List<String> ids;
    private final double[][] covariance;
    private List<String> targets = List.of();
    private @Nullable List<String> candidates;
    private Map<String, String> stationOf = Map.of();
    private int select;
    private double shrinkage;
    private Constraints constraints = Constraints.NONE;

    private Builder(List<String> ids, double[][] covariance) {
      this.ids = ids;
      this.covariance = covariance;
    }

    /** The sensors to learn about. With none, the subset of greatest entropy is sought. */
    public Builder targets(Collection<String> targets) {
      this.targets = List.copyOf(targets);
      return this;
    }

    /** The sensors to choose from; by default, all but the targets. */
    public Builder candidates(Collection<String> candidates) {
      this.candidates = List.copyOf(candidates);
      return this;
    }

    /**
     * Makes the sensors of a station on or off together. The stations are then the candidates:
     * {@code select} and the constraints count them, costs are theirs, and solutions and
     * explanations name them. Wherever a station is to be named, one of its sensors will do.
     *
     * <p>A station consists of those of its sensors that are candidates, so it goes on without one
     * that is excluded. A sensor that is not in the map is a station by itself.
     *
     * @param stationOf each sensor's station; it may name targets, and sensors that have left
     */
    public Builder stations(Map<String, String> stationOf) {
      this.stationOf = Map.copyOf(stationOf);
      return this;
    }

    public Builder select(int select) {
      this.select = select;
      return this;
    }

    /** Uses (1 − shrinkage) Σ + shrinkage Diag(Σ) in place of Σ; 0 by default. */
    public Builder shrinkage(double shrinkage) {
      if (!(shrinkage >= 0 && shrinkage <= 1)) {
        throw new InvalidProblemException(
            "shrinkage is %s; give a share from 0 to 1, such as 0.005", shrinkage);
      }
      this.shrinkage = shrinkage;
      return this;
    }

    public Builder constraints(Constraints constraints) {
      this.constraints = constraints;
      return this;
    }

    /**
     * Checks the parts and prepares the problem.
     *
     * @throws InvalidProblemException if they do not make a problem
     */
    public Problem build() {
      Map<String, Integer> rows = positionsOf(ids, "matrix");
      Candidates eligible = eligible(rows.keySet());
      checkSelect(select, eligible, constraints);
      int[] order =
          Stream.concat(eligible.sensors.stream(), targets.stream())
              .mapToInt(id -> requireNonNull(rows.get(id)))
              .toArray();
      return translating(
          () -> new Problem(this, eligible, Correlations.of(ids, covariance, shrinkage).of(order)));
    }

    private Candidates eligible(Set<String> known) {
      requireKnown("target", targets, known);
      Set<String> withStations = new HashSet<>(known);
      withStations.addAll(stationOf.values());
      requireKnown("required sensor", constraints.required, withStations);
      requireKnown("excluded sensor", constraints.excluded, withStations);
      Set<String> isTarget = positionsOf(targets, "targets").keySet();
      Set<String> eligible = new LinkedHashSet<>(candidates == null ? ids : candidates);
      if (candidates == null) {
        eligible.removeAll(isTarget);
      } else {
        requireKnown("candidate", candidates, known);
        positionsOf(candidates, "candidates");
      }
      for (String target : targets) {
        if (eligible.contains(target)) {
          throw new InvalidProblemException(
              "%s is both a target and a candidate; take it out of one list", target);
        }
      }
      Set<String> excluded = Set.copyOf(constraints.excluded);
      eligible.removeIf(
          id -> excluded.contains(id) || excluded.contains(stationOf.getOrDefault(id, id)));
      var chosen = new Candidates(List.copyOf(eligible), stationOf);
      for (String sensor : constraints.required) {
        if (chosen.position(sensor) < 0) {
          throw new InvalidProblemException(
              "%s is required, but is not a candidate; make it one or take it out of `require`",
              sensor);
        }
      }
      if (eligible.isEmpty()) {
        throw new InvalidProblemException(
            "there are no candidates; leave some sensors that are neither targets nor excluded");
      }
      return chosen;
    }

    private void requireKnown(String role, List<String> sensors, Set<String> known) {
      for (String sensor : sensors) {
        if (!known.contains(sensor)) {
          throw new InvalidProblemException(
              "%s %s is not in the matrix; its ids are %s%s",
              role,
              sensor,
              String.join(", ", ids.subList(0, Math.min(5, ids.size()))),
              ids.size() > 5 ? " and " + (ids.size() - 5) + " more" : "");
        }
      }
    }
  }
}
