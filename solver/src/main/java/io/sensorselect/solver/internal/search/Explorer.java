package io.sensorselect.solver.internal.search;

import io.sensorselect.solver.internal.node.Subproblem;

/** One thread's way to search a subproblem. */
public interface Explorer {
  /** Searches the subproblem, and hands back to the phase whatever part it does not close. */
  void explore(Subproblem subproblem, SearchPhase phase);

  /** What the next solve may start from. */
  SearchHints hints();

  /** If not, it takes the highest bound first. */
  default boolean isDepthFirst() {
    return false;
  }
}
