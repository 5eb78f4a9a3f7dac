package io.sensorselect.solver;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a subset must respect beside its size. With a budget, a group's upper limit or sensors to
 * keep apart, {@code select} means "at most".
 *
 * <p>Costs, groups, pairs and the current subset may name sensors that are not candidates, so that
 * one table serves while sensors come and go. Required and excluded sensors must be in the matrix.
 */
public final class Constraints {
  /** No constraint at all. */
  public static final Constraints NONE = builder().build();

  record Budget(Map<String, Double> costs, double total) {}

  record Group(String name, Set<String> members, int min, int max) {}

  record Pair(String first, String second) {}

  record Changes(Set<String> current, int max) {}

  final List<String> required;
  final List<String> excluded;
  final @Nullable Budget budget;
  final List<Group> groups;
  final List<Pair> apart;
  final @Nullable Changes changes;

  /** Whether fewer than {@code select} sensors may be selected. */
  final boolean allowFewer;

  private Constraints(Builder builder) {
    required = List.copyOf(builder.required);
    excluded = List.copyOf(builder.excluded);
    budget = builder.budget;
    groups = List.copyOf(builder.groups);
    apart = List.copyOf(builder.apart);
    changes = builder.changes;
    allowFewer =
        budget != null
            || !apart.isEmpty()
            || groups.stream().anyMatch(group -> group.max() < Integer.MAX_VALUE);
  }

  public static Builder builder() {
    return new Builder();
  }

  /** Collects constraints, in any combination. */
  public static final class Builder {
    private final Set<String> required = new LinkedHashSet<>();
    private final Set<String> excluded = new LinkedHashSet<>();
    private final List<Group> groups = new ArrayList<>();
    private final List<Pair> apart = new ArrayList<>();
    private @Nullable Budget budget;
    private @Nullable Changes changes;

    private Builder() {}

    /** These are always selected, and count towards {@code select}. */
    public Builder require(Collection<String> sensors) {
      required.addAll(sensors);
      return this;
    }

    /** These are not candidates. */
    public Builder exclude(Collection<String> sensors) {
      excluded.addAll(sensors);
      return this;
    }

    /** The selected sensors cost at most {@code total}. Every candidate needs a cost. */
    public Builder budget(Map<String, Double> costs, double total) {
      requireAmount("budget", total);
      costs.forEach((sensor, cost) -> requireAmount("the cost of " + sensor, cost));
      budget = new Budget(Map.copyOf(costs), total);
      return this;
    }

    /**
     * From {@code min} to {@code max} of the members are selected. Groups may overlap.
     *
     * @param max {@link Integer#MAX_VALUE} for no upper limit
     */
    public Builder groupLimit(String name, Collection<String> members, int min, int max) {
      if (min < 0 || max < min) {
        throw new InvalidProblemException(
            "group-limit %s is %d..%d; give MIN..MAX with 0 <= MIN <= MAX", name, min, max);
      }
      groups.add(new Group(name, Set.copyOf(members), min, max));
      return this;
    }

    /** At most one of the two is selected, as when they are closer than a minimum distance. */
    public Builder keepApart(String first, String second) {
      if (first.equals(second)) {
        throw new InvalidProblemException(
            "%s cannot be kept apart from itself; name two sensors", first);
      }
      apart.add(new Pair(first, second));
      return this;
    }

    /** At most {@code max} of the selected sensors are not in {@code current}. */
    public Builder maxChanges(Collection<String> current, int max) {
      requireAmount("max-changes", max);
      changes = new Changes(Set.copyOf(current), max);
      return this;
    }

    public Constraints build() {
      for (String sensor : required) {
        if (excluded.contains(sensor)) {
          throw new InvalidProblemException(
              "%s is both required and excluded; take it out of one list", sensor);
        }
      }
      return new Constraints(this);
    }
  }

  static void requireAmount(String name, double value) {
    if (!(value >= 0 && Double.isFinite(value))) {
      throw new InvalidProblemException("%s is %s; give a number, 0 or more", name, value);
    }
  }
}
