/** The commands that work on one covariance: solve, curve, assess and bound. */
@NullMarked
package io.sensorselect.app.cli.plan;

import org.jspecify.annotations.NullMarked;
