/**
 * The ways to estimate a gap from both sides. Their tables have a row for each step and a column
 * for each sensor, in standard deviations from its mean, with NaN in the gaps.
 */
@NullMarked
package io.sensorselect.estimator.fill.methods;

import org.jspecify.annotations.NullMarked;
