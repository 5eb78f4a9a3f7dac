/** The rank bound, which without targets is the factorization bound. */
@NullMarked
package io.sensorselect.solver.internal.bound.rank;

import org.jspecify.annotations.NullMarked;
