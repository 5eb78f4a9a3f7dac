/** Counts each sensor's reports, and follows its battery. */
@NullMarked
package io.sensorselect.estimator.battery;

import org.jspecify.annotations.NullMarked;
