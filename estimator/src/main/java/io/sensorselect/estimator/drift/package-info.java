/** Finding the sensors whose offset or gain has moved against the others. */
@NullMarked
package io.sensorselect.estimator.drift;

import org.jspecify.annotations.NullMarked;
