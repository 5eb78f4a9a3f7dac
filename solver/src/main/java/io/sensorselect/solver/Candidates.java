package io.sensorselect.solver;

import io.sensorselect.solver.internal.model.Stations;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What a problem chooses among, by name and by position. Each candidate is a station, and a sensor
 * that belongs to no station is one by itself.
 */
final class Candidates {
  private final Map<String, String> stationOf;
  private final Map<String, Integer> positions = new HashMap<>();
  final List<String> names;

  /** In the model's order: station by station. */
  final List<String> sensors;

  final Stations stations;

  /** Stations stand in the order of their first sensors. */
  Candidates(List<String> eligible, Map<String, String> stationOf) {
    this.stationOf = stationOf;
    Map<String, List<String>> members = new LinkedHashMap<>();
    for (String sensor : eligible) {
      members
          .computeIfAbsent(stationOf.getOrDefault(sensor, sensor), name -> new ArrayList<>())
          .add(sensor);
    }
    names = List.copyOf(members.keySet());
    names.forEach(name -> positions.put(name, positions.size()));
    sensors = members.values().stream().flatMap(List::stream).toList();
    stations = Stations.ofSizes(members.values().stream().mapToInt(List::size).toArray());
  }

  /** What messages call the candidates. */
  String noun() {
    return stationOf.isEmpty() ? "sensors" : "stations";
  }

  /** Where a station stands, named by itself or by one of its sensors; −1 if it is no candidate. */
  int position(String id) {
    return positions.getOrDefault(
        positions.containsKey(id) ? id : stationOf.getOrDefault(id, id), -1);
  }

  /** As {@link #among}, but every id must name a candidate. */
  int[] positions(Collection<String> subset) {
    for (String id : subset) {
      if (position(id) < 0) {
        throw new InvalidProblemException("%s is not a candidate; name candidates only", id);
      }
    }
    return among(subset);
  }

  /** The positions of those ids that name candidates, ascending and each once. */
  int[] among(Collection<String> ids) {
    BitSet found = new BitSet();
    for (String id : ids) {
      if (position(id) >= 0) {
        found.set(position(id));
      }
    }
    int[] among = new int[found.cardinality()];
    for (int k = 0, j = found.nextSetBit(0); j >= 0; j = found.nextSetBit(j + 1)) {
      among[k++] = j;
    }
    return among;
  }

  List<String> namesOf(int[] subset) {
    return Arrays.stream(subset).sorted().mapToObj(names::get).toList();
  }
}
