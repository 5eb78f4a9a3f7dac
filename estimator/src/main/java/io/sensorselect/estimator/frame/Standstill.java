package io.sensorselect.estimator.frame;

import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.time.Duration;

/** Measures for how long readings have come without moving the watermark. */
final class Standstill {
  /** So many new frames without an advance are a standstill, however quickly they came. */
  private static final int MOST_FRAMES = 100;

  /** Spells of arrival are counted in steps, but a short step is no reason for impatience. */
  private static final long SHORTEST_SPELL = Duration.ofMinutes(1).toMillis();

  private long framesOpened;
  private long spells;
  private long lastSpell;

  /** Notes any reading, used or not. */
  void heard(Arrival arrival, boolean openedAFrame, EstimatorSettings settings) {
    framesOpened += openedAFrame ? 1 : 0;
    long spell = arrival.millis() / Math.max(SHORTEST_SPELL, settings.stepMillis());
    spells += spell > lastSpell ? 1 : 0;
    lastSpell = Math.max(lastSpell, spell);
  }

  void advanced() {
    framesOpened = 0;
    spells = 0;
    lastSpell = 0;
  }

  /** With one sensor awake, the watermark rightly waits for the next survey. */
  boolean isTooLong(EstimatorSettings settings) {
    long patience = settings.latenessSteps() + settings.surveyEvery();
    return framesOpened >= MOST_FRAMES + patience || spells > patience + 3;
  }

  void write(StateWriter out) {
    out.putLong(framesOpened).putLong(spells).putLong(lastSpell);
  }

  void read(StateReader in) {
    framesOpened = in.getLong();
    spells = in.getLong();
    lastSpell = in.getLong();
  }
}
