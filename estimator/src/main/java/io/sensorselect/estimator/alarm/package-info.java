/** Whether a sensor or a place is past its limit, and which of that is news. */
@NullMarked
package io.sensorselect.estimator.alarm;

import org.jspecify.annotations.NullMarked;
