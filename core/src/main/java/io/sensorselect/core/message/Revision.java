package io.sensorselect.core.message;

/**
 * Tells a network's snapshots apart, and the selections made from them, where their times cannot.
 * It starts again if the estimator loses its state.
 *
 * @param epoch rises when the network's time goes back: at a reset, or when a wrong date is
 *     withdrawn
 * @param number rises when a snapshot is sent again, because readings from before it came later
 */
public record Revision(int epoch, int number) {
  /** That of a network whose readings have always come in order. */
  public static final Revision FIRST = new Revision(0, 0);

  public Revision next() {
    return new Revision(epoch, number + 1);
  }

  public Revision nextEpoch() {
    return new Revision(epoch + 1, 0);
  }
}
