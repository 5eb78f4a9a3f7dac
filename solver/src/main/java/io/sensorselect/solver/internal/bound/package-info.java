/**
 * Which bounds a node or a whole problem gets, and where they say to branch.
 *
 * <p>A price is a linear term, which every bound of a node takes off its gradient. With prices, one
 * more sensor can lower the objective. So the monotone bound charges only the kept sensors, and a
 * duplicate replaces another only if it is no dearer. The bounds on a whole problem leave prices
 * out, which is valid because none is negative.
 *
 * <p>hNLP needs B⁻¹, so sensors that nearly determine each other are bounded as {@link Clusters}.
 * That bound is loose for a cluster that matters. When one cluster holds most of the sensors, as in
 * a matrix of low rank, only the monotone bound is left. Shrinkage makes any matrix regular.
 */
@NullMarked
package io.sensorselect.solver.internal.bound;

import org.jspecify.annotations.NullMarked;
