/** The scores of a replay, and the baselines that its selection is compared with. */
@NullMarked
package io.sensorselect.app.replay.scoring;

import org.jspecify.annotations.NullMarked;
