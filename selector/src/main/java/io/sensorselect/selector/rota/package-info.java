/** Whose turn it is: each sensor's allowance, and the batteries that set it. */
@NullMarked
package io.sensorselect.selector.rota;

import org.jspecify.annotations.NullMarked;
