/** Finds out on hidden readings how to weigh the methods, and how wide the bands must be. */
@NullMarked
package io.sensorselect.estimator.fill.weighing;

import org.jspecify.annotations.NullMarked;
