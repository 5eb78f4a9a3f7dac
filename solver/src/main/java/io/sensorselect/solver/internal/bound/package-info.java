/** Which bounds a node or a whole problem gets, and where they say to branch. */
@NullMarked
package io.sensorselect.solver.internal.bound;

import org.jspecify.annotations.NullMarked;
