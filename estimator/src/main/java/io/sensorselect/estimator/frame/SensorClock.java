package io.sensorselect.estimator.frame;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;

/** Where one sensor stands in time. Only this package changes it. */
final class SensorClock {
  final String sensor;
  final UploadHabit habit = new UploadHabit();
  final ClockOffsets.Estimate offset = new ClockOffsets.Estimate();

  /** The latest step that it has reported. */
  long step = FrameWindow.BEFORE_ALL;

  /** The {@link Watermark}'s turn in which it last moved. */
  long lastTurn = FrameWindow.BEFORE_ALL;

  /** The plan does not have it asleep, and it reports between surveys. */
  boolean awake;

  /** It was caught far ahead, and has no say until it reports a believable time. */
  boolean wrong;

  SensorClock(String sensor) {
    this.sensor = sensor;
  }

  /** Writes all but the id. */
  void write(StateWriter out) {
    habit.write(out.putLong(step).putLong(lastTurn).putFlag(awake).putFlag(wrong));
    offset.write(out);
  }

  void read(StateReader in) {
    step = in.getLong();
    lastTurn = in.getLong();
    awake = in.getFlag();
    wrong = in.getFlag();
    habit.read(in);
    offset.read(in);
  }
}
