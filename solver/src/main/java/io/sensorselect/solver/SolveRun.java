package io.sensorselect.solver;

import io.sensorselect.solver.internal.Tuning;
import io.sensorselect.solver.internal.bound.RootRelaxations;
import io.sensorselect.solver.internal.bound.StrongBounds;
import io.sensorselect.solver.internal.constraint.LinearConstraints;
import io.sensorselect.solver.internal.heuristic.Heuristics;
import io.sensorselect.solver.internal.linalg.RowKernels;
import io.sensorselect.solver.internal.linalg.WorkMeter;
import io.sensorselect.solver.internal.model.LogDetObjective;
import io.sensorselect.solver.internal.model.Spectrum;
import io.sensorselect.solver.internal.node.Incumbent;
import io.sensorselect.solver.internal.node.SearchContext;
import io.sensorselect.solver.internal.node.Subproblem;
import io.sensorselect.solver.internal.search.BlockExplorer;
import io.sensorselect.solver.internal.search.BoundLevelSchedule;
import io.sensorselect.solver.internal.search.DepthFirstExplorer;
import io.sensorselect.solver.internal.search.Explorer;
import io.sensorselect.solver.internal.search.Frontier;
import io.sensorselect.solver.internal.search.PaperSearch;
import io.sensorselect.solver.internal.search.SearchHints;
import io.sensorselect.solver.internal.search.SearchPhase;
import io.sensorselect.solver.internal.search.SearchThreads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One solve from start to finish: a first subset, the phases of the proof, and the answer. */
final class SolveRun {
  static final double OPTIMAL = 1e-6;
  private static final long PROGRESS_NANOS = 100_000_000;

  /**
   * The work before the first level, a fraction of a second. More spares short proofs the levels,
   * and leaves the bound at the root for longer.
   */
  private static final long FIRST_WORK = 400_000_000;

  /** About how many O(n³) steps the root of hNLP takes. */
  private static final int ROOT_FACTORISATIONS = 8;

  /**
   * Up to this order the root also gets the linx or the spectral bound, which take under a second.
   */
  private static final int ALL_BOUNDS_UP_TO = 400;

  /**
   * The proof begins again if the root's gap falls to this share. That loses the work so far, and
   * is rid of its branchings, which a weak bound chose.
   */
  private static final double RESTART_BELOW = 0.7;

  private final long start = System.nanoTime();
  private final Problem problem;
  private final Solver.Settings settings;
  private final LogDetObjective model;
  private final LinearConstraints constraints;
  private final Incumbent incumbent;
  private final SearchContext context;
  private final WorkMeter meter;
  final BoundLevelSchedule levels;
  private volatile boolean stopped;
  private double enough = Double.POSITIVE_INFINITY;
  private @Nullable SearchThreads team;

  /** The latest phase of the proof proper, whose open nodes hold every subset not ruled out. */
  private @Nullable SearchPhase proof;

  private double rootBound;

  /** Whether the last solve's shortlist has settled this one. */
  boolean carried;

  private long lastProgress = start;

  SolveRun(Problem problem, Solver.Settings settings) {
    this.problem = problem;
    this.settings = settings;
    model = problem.model();
    constraints = ConstraintRows.of(problem);
    incumbent = new Incumbent(model, constraints, settings.gap());
    context = new SearchContext(model, constraints, incumbent, settings.tuning());
    meter = new WorkMeter(this::poll, settings.tuning().pace());
    levels = new BoundLevelSchedule(settings.tuning());
    rootBound = model.total();
  }

  /** Ends the search, as a time limit would, once a subset has a higher objective than this. */
  SolveRun stoppingAbove(double objective) {
    enough = objective - model.offset(problem.select());
    return this;
  }

  Solution run(WarmStart warmStart) {
    if (!settings.current().isEmpty()) {
      preferCurrent();
    }
    List<int[]> earlier = new ArrayList<>();
    for (int rank = 0; rank < warmStart.subsetCount(); rank++) {
      earlier.add(warmStart.subsetIn(problem, rank));
      incumbent.offer(earlier.get(rank), Double.POSITIVE_INFINITY);
    }
    Shortlist last = warmStart.shortlist();
    if (last != null && last.fits(problem, constraints)) {
      last.subsets().forEach(subset -> incumbent.offer(subset.clone(), model.value(subset)));
      if (last.keepsUnder(problem, incumbent.goal())) {
        carried = true;
        return solution(warmStart.servedWith(incumbent.subsets()));
      }
      double margin = last.nextMargin(problem, settings.nanos(), settings.tuning().pace());
      if (margin > 0) {
        incumbent.listWithin(margin, settings.tuning().pace());
      }
    }
    Heuristics heuristics = new Heuristics(context, meter, 0);
    heuristics.begin(earlier);
    SearchHints hints = warmStart.hintsFor(problem, incumbent.best().subset());
    Explorer explorer = explorer(heuristics, hints, meter);
    team =
        new SearchThreads(
            new SearchThreads.Member(meter, explorer),
            seed -> helper(seed, hints),
            threads(),
            settings.pool(),
            settings.tuning());
    try {
      prove(team, explorer);
    } finally {
      stopped = true;
    }
    return solution(
        WarmStart.after(problem, incumbent.subsets(), explorer.hints(), shortlist(team)));
  }

  /** Null unless the search is complete, and worth carrying over. */
  private @Nullable Shortlist shortlist(SearchThreads threads) {
    return openBound() <= incumbent.cutoff()
            && Shortlist.suits(problem)
            && Shortlist.pays(problem, threads.work(), settings.tuning().pace())
        ? Shortlist.of(
            problem, constraints, incumbent, rootBound - incumbent.cutoff(), threads.work())
        : null;
  }

  private void preferCurrent() {
    if (settings.current().stream().allMatch(id -> problem.index().position(id) >= 0)) {
      incumbent.prefer(problem.index().among(settings.current()), settings.switchMargin());
    }
  }

  private void prove(SearchThreads threads, Explorer explorer) {
    // Only a depth-first search needs levels. The others take the highest bound first.
    boolean depthFirst = explorer.isDepthFirst();
    long work = depthFirst ? settings.tuning().paced(FIRST_WORK) : Long.MAX_VALUE;
    // Where the root of hNLP alone outlasts the first phase, the better bound comes before it.
    boolean strongFirst = Math.pow(model.size(), 3) * ROOT_FACTORISATIONS > work;
    if (strongFirst) {
      tightenRootBound();
    }
    Frontier open = new Frontier(root(explorer));
    SearchPhase first = runProof(threads, open, work);
    rootBound =
        Math.min(
            rootBound,
            Double.isNaN(first.firstBranching()) ? upperBound() : first.firstBranching());
    boolean tightened = strongFirst;
    while (isOpen()) {
      if (!tightened && meter.work() >= StrongBounds.workBeforeUse(context)) {
        tightened = true;
        open = tightenRootBound() ? new Frontier(root(explorer)) : open;
      }
      climbDown(threads, explorer);
      runProof(threads, open, levels.proofWork(incumbent.cutoff(), meter.work()));
    }
  }

  private SearchPhase runProof(SearchThreads threads, Frontier open, long work) {
    var phase = new SearchPhase(open, incumbent, Double.NEGATIVE_INFINITY);
    proof = phase;
    threads.run(phase, work, this::poll);
    return phase;
  }

  private boolean isOpen() {
    return !poll() && openBound() > incumbent.cutoff();
  }

  /**
   * Tries the bounds other than hNLP on the whole problem.
   *
   * @return whether they are so much lower that the proof is better begun again with them
   */
  private boolean tightenRootBound() {
    var relaxations = new RootRelaxations(model, problem.select(), meter);
    if (!relaxations.areOfUse()
        || settings.tuning().strongBounds() == Tuning.Use.NEVER
        || !isOpen()) {
      return false;
    }
    double lead = rootBound - incumbent.cutoff();
    rootBound = Math.min(rootBound, relaxations.rank());
    if (model.size() <= ALL_BOUNDS_UP_TO && isOpen()) {
      double other =
          model.hasTargets()
              ? Spectrum.of(model).bound(model.stations().mostSensors(problem.select()))
              : relaxations.linx();
      rootBound = Math.min(rootBound, other);
    }
    return rootBound - incumbent.cutoff() < RESTART_BELOW * lead;
  }

  /** Tries to prove that no subset reaches the schedule's next level. */
  private void climbDown(SearchThreads threads, Explorer explorer) {
    long nodes = threads.nodes();
    long work = meter.work();
    Frontier open = new Frontier(root(explorer));
    double level = levels.nextLevel(openBound(), incumbent.cutoff());
    threads.run(new SearchPhase(open, incumbent, level), levels.allowedWork(), this::poll);
    if (open.size() == 0) {
      levels.reached(threads.nodes() - nodes, meter.work() - work);
    } else {
      levels.gaveUp(meter.work() - work);
    }
  }

  private Subproblem root(Explorer explorer) {
    int[] all = RowKernels.range(0, model.size());
    Subproblem root = new Subproblem(new int[0], all, explorer.hints().root(), rootBound, -1);
    for (int required : problem.required()) {
      root = root.with(required, true);
    }
    return root;
  }

  private Explorer explorer(Heuristics heuristics, SearchHints hints, WorkMeter own) {
    if (!model.stations().areSingleSensors()) {
      return new BlockExplorer(context, heuristics, hints, own);
    }
    return settings.preset() == Solver.Preset.TUNED
        ? new DepthFirstExplorer(context, heuristics, hints, own)
        : new PaperSearch(
            context, heuristics, settings.preset() == Solver.Preset.PAPER, hints, own);
  }

  private SearchThreads.Member helper(int seed, SearchHints hints) {
    WorkMeter own = new WorkMeter(this::mustStop, settings.tuning().pace());
    return new SearchThreads.Member(own, explorer(new Heuristics(context, own, seed), hints, own));
  }

  /** As many as were asked for, and as half of the heap has room for. */
  private int threads() {
    long affordable =
        Runtime.getRuntime().maxMemory()
            / 2
            / DepthFirstExplorer.allowedBytes(model.stations().sensorCount());
    return (int) Math.max(1, Math.min(settings.threads(), affordable));
  }

  private boolean mustStop() {
    if (System.nanoTime() - start > settings.nanos() || settings.cancelled().getAsBoolean()) {
      stopped = true;
    }
    return stopped;
  }

  /** What the calling thread does besides searching. True once the solve must end. */
  private boolean poll() {
    if (Thread.currentThread().isInterrupted()
        || (team != null && incumbent.best().value() > enough)) {
      stopped = true;
    }
    if (team != null) {
      team.supervise();
    }
    long now = System.nanoTime();
    if (now - lastProgress >= PROGRESS_NANOS && incumbent.best().subset().length > 0) {
      lastProgress = now;
      double bound = upperBound();
      settings
          .listener()
          .accept(
              new Progress(
                  reported(incumbent.answer().value()),
                  reported(Math.max(bound, incumbent.answer().value())),
                  team == null ? 0 : team.nodes(),
                  Duration.ofNanos(now - start)));
    }
    return mustStop();
  }

  /** The bound on the subsets that the search has not ruled out. */
  private double openBound() {
    return Math.min(
        rootBound, Math.min(levels.proved(), proof == null ? rootBound : proof.bound()));
  }

  /** A pruned node may hold a subset as good as the cutoff, but for the tolerance. */
  private double upperBound() {
    double best = incumbent.best().value();
    double cutoff = incumbent.cutoff();
    double pruned = cutoff > best + Incumbent.TOLERANCE ? cutoff : best;
    return Math.max(best, Math.min(rootBound, carried ? pruned : Math.max(openBound(), pruned)));
  }

  private double reported(double value) {
    return value + model.offset(problem.select());
  }

  private Solution solution(WarmStart next) {
    Incumbent.Entry answer = incumbent.answer();
    model.requireTrustworthy(answer.subset());
    double bound = upperBound();
    Solution.Status status = Solution.Status.TIME_LIMIT;
    if (bound - answer.value() <= OPTIMAL) {
      status = Solution.Status.OPTIMAL;
    } else if (bound <= incumbent.goal()) {
      status = Solution.Status.WITHIN_GAP;
    }
    return new Solution(
        problem.index().namesOf(answer.subset()),
        reported(answer.value()),
        reported(bound),
        status,
        1 + (team == null ? 0 : team.nodes()),
        team == null ? 0 : team.fixings(),
        reported(carried ? bound : Math.max(rootBound, bound)),
        Duration.ofNanos(System.nanoTime() - start),
        Duration.ofNanos(answer.found() - start),
        next);
  }
}
