package io.sensorselect.solver.internal.bound;

import io.sensorselect.solver.internal.Tuning;
import io.sensorselect.solver.internal.bound.StrongBounds.Kind;
import io.sensorselect.solver.internal.linalg.Decompositions;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.node.Node;
import io.sensorselect.solver.internal.node.SearchContext;
import org.jspecify.annotations.Nullable;

/**
 * Learns where a strong bound pays. For each number of sensors left to keep, it measures the share
 * of hNLP's lead over the cutoff that each bound removes.
 *
 * <p>A tree grows exponentially with that lead, so a bound that removes a share σ turns N nodes
 * into N^(1 − σ). It is used where N^σ is more than the factor by which it makes a node dearer.
 * Where it is not used, it is tried again with a small share of the work.
 */
final class StrongBoundPolicy {
  /** No bound is used where it removes less. N is only a guess, and a large one would allow any. */
  private static final double LEAST_SHARE = 0.25;

  /**
   * hNLP is taken to need N nodes, for this power of what enumeration would cost in nodes. More
   * uses the strong bounds on smaller nodes, which helps wide fields and slows the c124 benchmarks.
   */
  private static final double TREE_EXPONENT = 0.4;

  /**
   * The power rises by this for each unit of hNLP's lead, up to 1: a bound that is far above the
   * cutoff prunes nothing.
   */
  private static final double EXPONENT_WITH_LEAD = 0.1;

  /**
   * Nor is ln N taken to be over this many times hNLP's lead, which is about how the cost of a
   * level grows. More uses the strong bounds on nodes that hNLP would soon have closed.
   */
  private static final double GROWTH_WITH_LEAD = 4;

  /** The share of the work for trials. More notices sooner where a bound has begun to pay. */
  private static final double TRIALS = 0.02;

  /** The weight of the past in each average. More is steadier, and slower to follow a change. */
  private static final double MEMORY = 0.9;

  private static final Kind[] KINDS = Kind.values();

  private final Tuning tuning;
  private final long firstTrial;
  private final WorkMeter meter;

  /** By the number left to keep; NaN until it has been measured. */
  private final double[] sharesOfRank;

  private final double[] sharesOfLinx;

  private double workOfHnlp = 1;
  private double workOfRank;
  private long trialWork;
  private int trials;
  private boolean onTrial;

  StrongBoundPolicy(SearchContext context, WorkMeter meter) {
    int select = context.constraints().select;
    tuning = context.tuning();
    firstTrial = StrongBounds.workBeforeUse(context);
    this.meter = meter;
    sharesOfRank = Decompositions.vector(select + 1, toKeep -> Double.NaN);
    sharesOfLinx = sharesOfRank.clone();
  }

  /** The bound to use on a node that hNLP has left open by some lead over the cutoff, if any. */
  @Nullable Kind choose(Node node, double lead) {
    if (tuning.strongBounds() == Tuning.Use.ALWAYS) {
      return next(node);
    }
    if (tuning.strongBounds() == Tuning.Use.NEVER || meter.work() < firstTrial) {
      return null;
    }
    double exponent = Math.min(1, TREE_EXPONENT + EXPONENT_WITH_LEAD * lead);
    double logOfTree =
        Math.min(GROWTH_WITH_LEAD * lead, exponent * (logOfSubsets(node) - Math.log(workOfHnlp)));
    if (logOfTree < 1) {
      return null;
    }
    Kind best = null;
    double most = 0;
    for (Kind kind : KINDS) {
      double share = StrongBounds.applies(kind, node) ? expectedShare(kind, node.toKeep()) : 0;
      double saving = share * logOfTree - Math.log1p(expectedWork(kind, node) / workOfHnlp);
      if (share > LEAST_SHARE && saving > most) {
        best = kind;
        most = saving;
      }
    }
    Kind other = next(node);
    onTrial =
        other != null
            && other != best
            && trialWork + expectedWork(other, node) < TRIALS * meter.work();
    return onTrial ? other : best;
  }

  /** By Stirling's formula, which is close enough and takes no loop. */
  private static double logOfSubsets(Node node) {
    double kept = node.toKeep();
    double dropped = node.size() - kept;
    return kept * dropped == 0
        ? 0
        : kept * Math.log(node.size() / kept) + dropped * Math.log(node.size() / dropped);
  }

  /** Takes in the work of one hNLP bound. */
  void observeHnlp(long work) {
    workOfHnlp = MEMORY * workOfHnlp + (1 - MEMORY) * Math.min(work + 1.0, 10 * workOfHnlp);
  }

  /**
   * Linx takes a few O(n³) steps. The rank bound's work follows its x, so the recent ones stand in.
   */
  private double expectedWork(Kind kind, Node node) {
    return kind == Kind.LINX ? 2 * Math.pow(node.size(), 3) : workOfRank;
  }

  /** The kinds that apply, in turn. */
  private @Nullable Kind next(Node node) {
    Kind kind = node.model.hasTargets() ? Kind.RANK : KINDS[++trials % KINDS.length];
    return StrongBounds.applies(kind, node) ? kind : null;
  }

  /**
   * Where nothing has been measured, the nearest larger number stands in, and then a smaller one.
   */
  private double expectedShare(Kind kind, int toKeep) {
    double[] known = kind == Kind.RANK ? sharesOfRank : sharesOfLinx;
    for (int k = 0; k < known.length; k++) {
      int other = toKeep + k < known.length ? toKeep + k : known.length - 1 - k;
      if (!Double.isNaN(known[other])) {
        return known[other];
      }
    }
    return 0;
  }

  /** Takes in what the chosen bound did: its lead over the cutoff, and that of hNLP. */
  void observe(Kind kind, int toKeep, double lead, double leadOfHnlp, long work) {
    double share = lead < leadOfHnlp ? Math.min(1, 1 - lead / leadOfHnlp) : 0;
    double[] known = kind == Kind.RANK ? sharesOfRank : sharesOfLinx;
    known[toKeep] =
        Double.isNaN(known[toKeep]) ? share : MEMORY * known[toKeep] + (1 - MEMORY) * share;
    workOfRank = kind == Kind.RANK ? (workOfRank + work) / 2 : workOfRank;
    trialWork += onTrial ? work : 0;
  }
}
