/** The linear programme that shares the time out among subsets. */
@NullMarked
package io.sensorselect.solver.internal.rota;

import org.jspecify.annotations.NullMarked;
