package io.sensorselect.estimator.warning;

import io.sensorselect.core.message.Rejection.Reason;
import io.sensorselect.core.message.Warning;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Counts a network's readings and rejections: all of them, and the recent ones. */
public final class InputTally {
  /** "Recent" is the last one to two spells, each of about so many readings per sensor. */
  private static final int FRAMES_IN_A_SPELL = 24;

  private static final int SHORTEST_SPELL = 100;
  private static final int FEWEST_TO_WARN = 10;

  /** The warning starts at this share, and ends at half of it, so that it does not flicker. */
  private static final double SHARE_TO_WARN = 0.1;

  private final Map<Reason, Long> rejected = new EnumMap<>(Reason.class);
  private final Map<Reason, String> lastDetail = new EnumMap<>(Reason.class);
  private long readings;
  private Spell spell = new Spell();
  private Spell spellBefore = new Spell();
  private boolean dropping;

  private static final class Spell {
    private final Map<Reason, Long> lost = new EnumMap<>(Reason.class);
    private long received;

    void write(StateWriter out) {
      putCounts(lost, out.putLong(received));
    }

    void read(StateReader in) {
      received = in.getLong();
      getCounts(lost, in);
    }
  }

  /** All that reached the estimator, rejected ones included. */
  public long readings() {
    return readings;
  }

  public Map<Reason, Long> rejected() {
    return new EnumMap<>(rejected);
  }

  /** Counts a reading of a network that has so many sensors. */
  public void received(int sensors) {
    readings++;
    receive(1, sensors);
  }

  /** Counts input that was refused before it became readings. */
  public void refused(int count, String detail, int sensors) {
    receive(count, sensors);
    rejected.merge(Reason.MALFORMED, (long) count, Long::sum);
    lose(Reason.MALFORMED, count, detail);
  }

  /** Counts a rejection. It is no loss if it is the repeat of a reading that was used. */
  public void rejected(Reason reason, String detail, boolean lost) {
    rejected.merge(reason, 1L, Long::sum);
    if (lost) {
      lose(reason, 1, detail);
    }
  }

  /** Forgets what was recent. */
  public void startAfresh() {
    spell = new Spell();
    spellBefore = new Spell();
    dropping = false;
  }

  private void receive(int count, int sensors) {
    if (spell.received >= Math.max(SHORTEST_SPELL, FRAMES_IN_A_SPELL * sensors)) {
      spellBefore = spell;
      spell = new Spell();
      judge();
    }
    spell.received += count;
  }

  private void lose(Reason reason, long count, String detail) {
    spell.lost.merge(reason, count, Long::sum);
    lastDetail.put(reason, detail);
    judge();
  }

  private void judge() {
    long lost = lost();
    dropping = lost >= FEWEST_TO_WARN && lost >= (dropping ? 0.5 : 1) * SHARE_TO_WARN * received();
  }

  private long received() {
    return spell.received + spellBefore.received;
  }

  private long lost() {
    long sum = 0;
    for (Reason reason : lastDetail.keySet()) {
      sum += lost(reason);
    }
    return sum;
  }

  private long lost(Reason reason) {
    return spell.lost.getOrDefault(reason, 0L) + spellBefore.lost.getOrDefault(reason, 0L);
  }

  Optional<Warning> warning() {
    if (!dropping) {
      return Optional.empty();
    }
    Reason commonest = Collections.max(lastDetail.keySet(), Comparator.comparingLong(this::lost));
    return Optional.of(
        new Warning(
            Warning.Kind.DROPPING,
            String.format(
                Locale.ROOT,
                "%,d of the last %,d readings were dropped, most often as %s: %s",
                lost(),
                Math.max(lost(), received()),
                commonest.word(),
                lastDetail.get(commonest))));
  }

  public void write(StateWriter out) {
    putCounts(rejected, out.putLong(readings));
    spell.write(out.putFlag(dropping));
    spellBefore.write(out);
    out.putAll(
        lastDetail.entrySet(),
        entry -> out.putText(entry.getKey().name()).putText(entry.getValue()));
  }

  public void read(StateReader in) {
    readings = in.getLong();
    getCounts(rejected, in);
    dropping = in.getFlag();
    spell.read(in);
    spellBefore.read(in);
    in.repeat(() -> lastDetail.put(Reason.valueOf(in.getWord()), in.getWord()));
  }

  private static void putCounts(Map<Reason, Long> counts, StateWriter out) {
    out.putAll(
        counts.entrySet(), entry -> out.putText(entry.getKey().name()).putLong(entry.getValue()));
  }

  private static void getCounts(Map<Reason, Long> counts, StateReader in) {
    in.repeat(() -> counts.put(Reason.valueOf(in.getWord()), in.getLong()));
  }
}
