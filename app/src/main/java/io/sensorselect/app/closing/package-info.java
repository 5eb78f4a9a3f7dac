/** Which stations to close for good, and how well the others then stand in for them. */
@NullMarked
package io.sensorselect.app.closing;

import org.jspecify.annotations.NullMarked;
