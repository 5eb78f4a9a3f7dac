/** Which command each device needs, and when, to follow the plan by a period alone. */
@NullMarked
package io.sensorselect.ingest.live.command;

import org.jspecify.annotations.NullMarked;
