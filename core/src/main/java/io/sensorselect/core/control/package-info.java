/** The messages that steer a network: plans, schedules, commands, and an operator's orders. */
@NullMarked
package io.sensorselect.core.control;

import org.jspecify.annotations.NullMarked;
