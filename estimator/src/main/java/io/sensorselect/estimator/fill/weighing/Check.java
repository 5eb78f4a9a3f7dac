package io.sensorselect.estimator.fill.weighing;

import io.sensorselect.estimator.fill.methods.Clues;

/**
 * A reading that was hidden, beside what the methods made of its cell.
 *
 * @param weight how many real gaps' cells it stands for, beside the other checks
 */
public record Check(Clues clues, double truth, double weight) {}
