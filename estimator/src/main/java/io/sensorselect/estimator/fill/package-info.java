/** Fills the gaps of a whole record from both sides and from the other sensors. */
@NullMarked
package io.sensorselect.estimator.fill;

import org.jspecify.annotations.NullMarked;
