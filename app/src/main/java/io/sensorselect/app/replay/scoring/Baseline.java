package io.sensorselect.app.replay.scoring;

import io.sensorselect.core.Worded;

/** The other ways to know the targets, beside which a replay shows the selection. */
public enum Baseline implements Worded {
  /** The sensor that tells the most, again and again. */
  GREEDY,
  /** Pooled over a few seeded draws. */
  RANDOM,
  /** Every sensor that is no target. */
  ALL,
  /** The reading of the last survey. */
  HELD,
  /** The sensors nearest to the targets, weighted by the inverse of the squared distance. */
  NEAREST,
  /** Every sensor at one slower rate, with as many readings. It takes a replay of its own. */
  SLOWER
}
