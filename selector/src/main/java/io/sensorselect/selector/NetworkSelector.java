package io.sensorselect.selector;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.places.Places;
import io.sensorselect.places.SensorMoments;
import io.sensorselect.solver.InvalidProblemException;
import io.sensorselect.solver.Solution;
import io.sensorselect.solver.WarmStart;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One network's selector: snapshots in, selections out, each solve warm-started from the last. It
 * knows no Kafka, and no clock but the solver's time limit. Not thread-safe.
 */
public final class NetworkSelector {
  private static final double RECOVERED_SHARE = 0.25;

  /**
   * What came of one snapshot.
   *
   * @param messages a {@link Selection}, a {@link Rejection} if there can be none, both or neither
   * @param standing the selection that now holds; null if there is none, or the snapshot is stale
   * @param solved whether that selection is new, and not an earlier one with other warnings
   */
  public record Outcome(
      Snapshot snapshot, List<Message> messages, @Nullable Selection standing, boolean solved) {}

  private final NetworkSettings network;
  private final Places places;
  private @Nullable Selection previous;
  private WarmStart warmStart = WarmStart.of(List.of());

  /** What is left to do for the last selection, if that went out before its proof. */
  private @Nullable LateProof lateProof;

  public NetworkSelector(NetworkSettings network) {
    this.network = network;
    this.places = Places.of(network);
  }

  /** Carries on from a selection that was published earlier. */
  public void resumeFrom(Selection last) {
    previous = last;
    warmStart = WarmStart.of(network.directory().stations(last.selected()));
  }

  /**
   * Solves a snapshot if it calls for that: when a scheduled one has not been answered yet, when it
   * is a revision, when the settings have changed, when a selected sensor has failed, or when
   * sensors that were missed are back. An outage that leaves too few candidates calls for none. If
   * only its warnings are new, the last selection is sent again with them.
   */
  public Outcome accept(Snapshot snapshot, BooleanSupplier cancelled) {
    return accept(snapshot, cancelled, () -> false);
  }

  /**
   * The same, but the selection goes out once {@code enough} is true, and leaves a {@link
   * #lateProof}.
   */
  Outcome accept(Snapshot snapshot, BooleanSupplier cancelled, BooleanSupplier enough) {
    Candidates candidates = Candidates.of(snapshot, network);
    if (previous != null && !isCurrent(snapshot, previous)) {
      return new Outcome(snapshot, warnIfFarBehind(snapshot, previous), null, false);
    }
    if (previous != null && !callsForSolve(snapshot, previous, candidates)) {
      if (lateProof != null) {
        lateProof.snapshot = snapshot;
      }
      return new Outcome(snapshot, warn(null, snapshot), previous, false);
    }
    try {
      Selection selection = select(snapshot, cancelled, enough);
      return new Outcome(snapshot, List.of(selection), selection, true);
    } catch (InvalidProblemException | BadInputException e) {
      return failed(snapshot, String.valueOf(e.getMessage()));
    }
  }

  private Selection select(Snapshot snapshot, BooleanSupplier cancelled, BooleanSupplier enough) {
    lateProof().ifPresent(LateProof::outdate);
    lateProof = null;
    Selection before = previous;
    Round round = round(snapshot, before, warmStart, cancelled).provingUntil(enough);
    Selection selection;
    try {
      selection = round.select();
    } catch (InvalidProblemException e) {
      if (e.infeasible() || !enough.getAsBoolean()) {
        throw e;
      }
      // The constraints are so tight that even a first subset needs more time.
      return select(snapshot, cancelled, () -> false);
    }
    WarmStart learnt = round.warmStart();
    if (enough.getAsBoolean()
        && selection.proof().status().equals(Solution.Status.TIME_LIMIT.word())) {
      lateProof =
          new LateProof(selection, snapshot, outdated -> round(snapshot, before, learnt, outdated));
    }
    previous = selection;
    warmStart = learnt;
    return selection;
  }

  Optional<LateProof> lateProof() {
    return Optional.ofNullable(lateProof);
  }

  /**
   * Takes the end of a late proof. The outcome is empty if it gained nothing, or a newer selection
   * stands.
   */
  Optional<Outcome> finish(LateProof proof, LateProof.@Nullable Result result) {
    if (proof != lateProof) {
      return Optional.empty();
    }
    lateProof = null;
    if (result == null) {
      return Optional.empty();
    }
    Selection first = requireNonNull(previous);
    List<Warning> warnings =
        Stream.concat(result.selection().ownWarnings().stream(), proof.snapshot.warnings().stream())
            .toList();
    List<String> on = result.selection().byStation().selected();
    List<String> wasOn = first.byStation().selected();
    previous =
        result
            .selection()
            .withWarnings(warnings)
            .withChanges(
                new Selection.Changes(
                    on.stream().filter(id -> !wasOn.contains(id)).toList(),
                    wasOn.stream().filter(id -> !on.contains(id)).toList(),
                    result.selection().changes().since()));
    warmStart = result.warmStart();
    return Optional.of(new Outcome(proof.snapshot, List.of(previous), previous, !on.equals(wasOn)));
  }

  /** Rejects a snapshot. The last selection stands, and says why it has no successor. */
  Outcome failed(Snapshot snapshot, String why) {
    List<Message> messages = new ArrayList<>(List.of(Rejection.unsolvable(snapshot, why)));
    if (previous != null) {
      messages.addAll(warnOfNoSuccessor(snapshot, why));
    }
    return new Outcome(snapshot, messages, previous, false);
  }

  /** A scheduled snapshot may be read again after a later one, but no older one than that. */
  private List<Message> warnIfFarBehind(Snapshot snapshot, Selection last) {
    return snapshot.time().plus(network.estimator().every()).isBefore(last.time())
        ? warnOfNoSuccessor(
            snapshot,
            "the estimator has gone back to an earlier time; if it is learning again this ends by"
                + " itself, and otherwise reset the network")
        : List.of();
  }

  private List<Message> warnOfNoSuccessor(Snapshot snapshot, String why) {
    var warning =
        new Warning(
            Warning.Kind.UNSOLVABLE,
            "the last selection stands, because no new one can be made: " + why);
    return warn(warning, snapshot);
  }

  /** Sends the last selection again, if there is one and its warnings were others. */
  private List<Message> warn(@Nullable Warning noSuccessor, Snapshot snapshot) {
    if (previous == null) {
      return List.of();
    }
    List<Warning> warnings =
        Stream.of(
                Stream.ofNullable(noSuccessor),
                previous.ownWarnings().stream()
                    .filter(each -> each.kind() != Warning.Kind.UNSOLVABLE),
                snapshot.warnings().stream())
            .flatMap(each -> each)
            .toList();
    if (Warning.sameKinds(warnings, previous.warnings())) {
      return List.of();
    }
    previous = previous.withWarnings(warnings);
    return List.of(previous);
  }

  /**
   * Solves a snapshot whether or not it calls for that, for a user who asked.
   *
   * @throws BadInputException when the settings allow no selection
   */
  public Selection ask(Snapshot snapshot) {
    try {
      return round(snapshot, previous, warmStart, () -> false).answer();
    } catch (InvalidProblemException e) {
      throw new BadInputException(String.valueOf(e.getMessage()), e);
    }
  }

  /**
   * A selection is never followed by one for an earlier time, unless the network's time went back.
   * Revisions are not compared for size, since an estimator that has lost its state counts them
   * anew.
   */
  private static boolean isCurrent(Snapshot snapshot, Selection last) {
    return snapshot.revision().epoch() != last.revision().epoch()
        || !snapshot.time().isBefore(last.time());
  }

  private boolean callsForSolve(Snapshot snapshot, Selection last, Candidates candidates) {
    if (snapshot.health().stream().allMatch(each -> each.state() == SensorHealth.State.NEW)) {
      // The network has been reset. Its plan must wake every sensor, but there is none to select.
      return false;
    }
    if (!last.settings().equals(network.fingerprint())) {
      return true;
    }
    boolean tooFew =
        network.directory().stations(candidates.eligible()).size()
            < last.byStation().selected().size();
    if (tooFew && Warning.kinds(snapshot.warnings()).contains(Warning.Kind.OUTAGE)) {
      return false;
    }
    return last.time().isBefore(snapshot.due())
        || !snapshot.revision().equals(last.revision())
        || !candidates.eligible().containsAll(last.selected())
        || hasRecovered(last, candidates.eligible());
  }

  /**
   * Whether the sensors that are back since the last selection are many, or make up for something
   * that it had to do without. One sensor more is otherwise no reason to switch.
   */
  private boolean hasRecovered(Selection last, List<String> eligible) {
    List<String> before = new ArrayList<>(eligible);
    last.leftOut().forEach(absent -> before.remove(absent.sensor()));
    int back = eligible.size() - before.size();
    return back > 0
        && (back >= RECOVERED_SHARE * eligible.size()
            || !new Question(network, before)
                .shortfalls()
                .equals(new Question(network, eligible).shortfalls()));
  }

  /** It reads nothing that changes, so a late proof may call it on its own thread. */
  private Round round(
      Snapshot snapshot, @Nullable Selection before, WarmStart start, BooleanSupplier cancelled) {
    return new Round(
        network, snapshot, places.krige(SensorMoments.of(snapshot)), before, start, cancelled);
  }
}
