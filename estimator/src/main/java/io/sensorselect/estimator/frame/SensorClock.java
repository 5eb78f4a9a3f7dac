package io.sensorselect.estimator.frame;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;

/** Where one sensor stands in time. Only this package changes it. */
final class SensorClock {
  final String sensor;
  final UploadHabit habit = new UploadHabit();

  /** The latest step that it has reported. */
  long step = FrameWindow.BEFORE_ALL;

  /** The {@link NetworkClock}'s turn in which it last moved. */
  long lastTurn = FrameWindow.BEFORE_ALL;

  /** The plan does not have it asleep, and it reports between surveys. */
  boolean awake;

  /** It was caught far ahead, and has no say until it reports a believable time. */
  boolean wrong;

  /** By how many milliseconds its latest step's first reading was ahead of its arrival. */
  long lead;

  /** Where the watermark stood at that reading. */
  long lastHeard;

  /** The steps that it has begun since {@link ClockOffsets} last compared the clocks. */
  int newSteps;

  /** What the last comparison found, and how many in a row have found the same. */
  int hoursAhead;

  int timesSeen;

  SensorClock(String sensor) {
    this.sensor = sensor;
  }

  /** Writes all but the id. */
  void write(StateWriter out) {
    habit.write(out.putLong(step).putLong(lastTurn).putFlag(awake).putFlag(wrong));
    out.putLong(lead).putLong(lastHeard).putInt(newSteps).putInt(hoursAhead).putInt(timesSeen);
  }

  void read(StateReader in) {
    step = in.getLong();
    lastTurn = in.getLong();
    awake = in.getFlag();
    wrong = in.getFlag();
    habit.read(in);
    lead = in.getLong();
    lastHeard = in.getLong();
    newSteps = in.getInt();
    hoursAhead = in.getInt();
    timesSeen = in.getInt();
  }
}
