package io.sensorselect.estimator.alarm;

import io.sensorselect.core.message.Alarm;
import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.time.Duration;

/** An {@link Alarm} in stored state. */
final class StoredAlarm {
  private StoredAlarm() {}

  static void write(StateWriter out, Alarm alarm) {
    out.putText(alarm.network())
        .putText(alarm.sensor())
        .putText(alarm.side().name())
        .putDouble(alarm.limit());
    out.putOptional(alarm.meanOver(), time -> out.putLong(time.toMillis()));
    out.putTime(alarm.since()).putOptional(alarm.until(), out::putTime);
    out.putText(alarm.basis().name()).putDouble(alarm.value()).putDouble(alarm.chance());
  }

  static Alarm read(StateReader in) {
    return new Alarm(
        in.getWord(),
        in.getText(),
        Alarm.Side.valueOf(in.getWord()),
        in.getDouble(),
        in.getOptional(() -> Duration.ofMillis(in.getLong())),
        in.getTime(),
        in.getOptional(in::getTime),
        Alarm.Basis.valueOf(in.getWord()),
        in.getDouble(),
        in.getDouble());
  }
}
