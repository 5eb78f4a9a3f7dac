/** The linx bound, for problems without targets. */
@NullMarked
package io.sensorselect.solver.internal.bound.linx;

import org.jspecify.annotations.NullMarked;
