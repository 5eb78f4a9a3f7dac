/**
 * What every family of bounds uses: when to stop, the prices of constraints, and the least of
 * several bounds.
 */
@NullMarked
package io.sensorselect.solver.internal.bound.common;

import org.jspecify.annotations.NullMarked;
