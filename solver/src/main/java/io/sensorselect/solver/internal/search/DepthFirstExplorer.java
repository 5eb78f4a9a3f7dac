package io.sensorselect.solver.internal.search;

import io.sensorselect.solver.internal.bound.NodeBounder;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.heuristic.Heuristics;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.node.Enumerator;
import io.sensorselect.solver.internal.node.Node;
import io.sensorselect.solver.internal.node.Reduction;
import io.sensorselect.solver.internal.node.Reduction.Outcome;
import io.sensorselect.solver.internal.node.SearchContext;
import io.sensorselect.solver.internal.node.Subproblem;
import java.util.ArrayList;
import java.util.List;

/**
 * The tuned search: depth first, on a stack of nodes that is reused. A node searches its smaller
 * side as a child and then becomes its larger side in place, which keeps the stack shallow.
 */
public final class DepthFirstExplorer implements Explorer {
  private static final int HANDED_OVER = -1;

  private final LogDetObjective model;
  private final LinearConstraints constraints;
  private final WorkMeter meter;
  private final double pace;
  private final Explorer irregular;
  private final Heuristics heuristics;
  private final Enumerator enumerator;
  private final Reduction reduction;
  private final NodeBounder bounder;
  private final PseudoCosts pseudoCosts;
  private final EnumerationPolicy policyInProof;

  /** Bounds prune more against a level than in the proof, so the two learn apart. */
  private final EnumerationPolicy policyAtLevels = new EnumerationPolicy();

  private final List<Node> stack = new ArrayList<>();

  /** For each depth, the index whose larger side is still to come, or {@link #HANDED_OVER}. */
  private final int[] branches;

  public DepthFirstExplorer(
      SearchContext context, Heuristics heuristics, SearchHints hints, WorkMeter meter) {
    model = context.model();
    constraints = context.constraints();
    pace = context.tuning().pace();
    irregular = new BlockExplorer(context, heuristics, hints, meter);
    this.meter = meter;
    this.heuristics = heuristics;
    enumerator = new Enumerator(constraints, context.incumbent(), meter);
    reduction = new Reduction(constraints, meter);
    bounder = new NodeBounder(context, reduction, hints.root(), meter);
    pseudoCosts = hints.pseudoCosts();
    policyInProof = hints.enumerationPolicy().copy();
    branches = new int[model.size()];
  }

  /** The memory that one thread's nodes may take before it sets its work aside and frees them. */
  public static long allowedBytes(int sensors) {
    return (32L << 20) + 200L * sensors * sensors;
  }

  @Override
  public void explore(Subproblem subproblem, SearchPhase phase) {
    if (reduction.load(
        nodeAt(0), subproblem, phase.cutoff(), rest -> irregular.explore(rest, phase))) {
      search(0, phase);
    }
    if (outOfMemory()) {
      stack.clear();
      meter.clearBytes();
    }
  }

  private void search(int depth, SearchPhase phase) {
    Node node = stack.get(depth);
    while (reduce(node, phase) == Outcome.UNCHANGED && !setAside(depth, phase)) {
      heuristics.improveFrom(node);
      int j = bounder.branchingIndex(node);
      branches[depth] = j;
      meter.countBranching();

      Node child = nodeAt(depth + 1);
      child.view(node);
      child.fix(j, !node.keepsMost());
      searchOrEnumerate(depth + 1, phase);

      if (branches[depth] == HANDED_OVER) {
        return;
      }
      node.fix(j, node.keepsMost());
    }
  }

  /** Applies the cheapest step that has an effect, until the node is closed or none has. */
  private Outcome reduce(Node node, SearchPhase phase) {
    bounder.beginNode();
    Outcome outcome;
    do {
      double cutoff = phase.cutoff();
      outcome = reduction.byConstraints(node);
      if (outcome == Outcome.UNCHANGED) {
        outcome = reduction.byMonotonicity(node, cutoff);
      }
      if (outcome == Outcome.UNCHANGED) {
        outcome = reduction.bySingles(node, cutoff);
      }
      if (outcome == Outcome.UNCHANGED && EnumerationPolicy.isSmall(node, pace)) {
        return enumerator.close(node) ? Outcome.CLOSED : Outcome.UNCHANGED;
      }
      if (outcome == Outcome.UNCHANGED && !meter.pollForStop()) {
        outcome = bounder.reduce(node, cutoff);
      }
    } while (outcome == Outcome.REDUCED);
    return outcome;
  }

  private void searchOrEnumerate(int depth, SearchPhase phase) {
    Node node = stack.get(depth);
    EnumerationPolicy policy = phase.hasLevel() ? policyAtLevels : policyInProof;
    double estimate = Enumerator.work(node);
    int kind = EnumerationPolicy.classOf(node, estimate);
    long before = meter.work();
    boolean enumerated = policy.favoursEnumeration(kind) && enumerator.close(node);
    if (!enumerated) {
      search(depth, phase);
    }
    policy.observe(kind, enumerated, (meter.work() - before) / estimate);
  }

  /**
   * Before a branching, hands the phase what it wants: the bound, work for an idle thread, or all
   * that is open. The first node of a dive always branches, so that a paused phase still gains.
   *
   * @return whether this node has been handed over too
   */
  private boolean setAside(int depth, SearchPhase phase) {
    Node node = stack.get(depth);
    if (meter.pollForStop() || (depth > 0 && (phase.isPaused() || outOfMemory()))) {
      handOver(depth, depth, phase);
      phase.add(node.toSubproblem());
      return true;
    }
    if (depth == 0) {
      phase.lowerBound(this, node.bound());
    } else if (phase.hasIdleThread()) {
      handOver(depth, 1, phase);
    }
    return false;
  }

  /** Gives away up to so many of the sides that wait above a depth, the largest first. */
  private void handOver(int depth, int count, SearchPhase phase) {
    int left = count;
    for (int level = 0; level < depth && left > 0; level++) {
      if (branches[level] != HANDED_OVER) {
        Node node = stack.get(level);
        phase.add(node.toSubproblem().with(node.free[branches[level]], node.keepsMost()));
        branches[level] = HANDED_OVER;
        left--;
      }
    }
  }

  private boolean outOfMemory() {
    return meter.bytes() > allowedBytes(model.size());
  }

  private Node nodeAt(int depth) {
    if (depth == stack.size()) {
      stack.add(new Node(model, constraints, model.size() - Math.max(0, depth - 1), meter));
    }
    return stack.get(depth);
  }

  @Override
  public boolean isDepthFirst() {
    return true;
  }

  @Override
  public SearchHints hints() {
    return new SearchHints(bounder.root(), pseudoCosts, policyInProof);
  }
}
