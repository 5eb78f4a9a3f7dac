package io.sensorselect.solver.internal.node;

/**
 * The choice that is left at a node: which of the free stations to keep.
 *
 * @param free the position in the constraints of each index up to {@code size}
 * @param toKeep how many are to be kept; at most so many if the constraints allow fewer
 * @param slack what the kept stations leave of each row's limit
 * @param prices by index
 */
public record Choice(int[] free, int size, int toKeep, double[] slack, double[] prices) {}
