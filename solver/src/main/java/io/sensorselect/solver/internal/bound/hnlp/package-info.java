/** The hNLP bound of the search: its scaling, its climb and its probes. */
@NullMarked
package io.sensorselect.solver.internal.bound.hnlp;

import org.jspecify.annotations.NullMarked;
