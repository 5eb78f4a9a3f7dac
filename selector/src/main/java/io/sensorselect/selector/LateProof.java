package io.sensorselect.selector;

import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.solver.WarmStart;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * The rest of a solve whose first selection has gone out unproved. It makes that selection again
 * with all of {@code time-limit}, on a thread that has nothing more urgent to do.
 */
final class LateProof {

  private final Selection first;
  private final Function<BooleanSupplier, Round> rounds;

  /** The network's newest snapshot, whose health the next plan must rest on. */
  Snapshot snapshot;

  private volatile boolean outdated;

  /** What the solve found, and what the next may start from. */
  record Result(Selection selection, WarmStart warmStart) {}

  LateProof(Selection first, Snapshot snapshot, Function<BooleanSupplier, Round> rounds) {
    this.first = first;
    this.snapshot = snapshot;
    this.rounds = rounds;
  }

  /** Any thread may call this, once another selection is being made. */
  void outdate() {
    outdated = true;
  }

  /** Empty unless it finds a better subset or a lower bound. */
  Optional<Result> run(BooleanSupplier cancelled) {
    if (outdated || cancelled.getAsBoolean()) {
      return Optional.empty();
    }
    Round round = rounds.apply(() -> outdated || cancelled.getAsBoolean());
    Selection second = round.select();
    Selection.Proof before = first.proof();
    boolean better =
        second.proof().gap() < before.gap() || second.proof().objective() > before.objective();
    return better ? Optional.of(new Result(second, round.warmStart())) : Optional.empty();
  }
}
