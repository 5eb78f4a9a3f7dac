package io.sensorselect.core.settings;

import io.sensorselect.core.Worded;

/** When plans reach the devices. */
public enum Steer implements Worded {
  /** At once. */
  AUTO,
  /** Once an operator has approved the change. */
  APPROVE,
  /** Never: the plan is only tried. */
  OFF
}
