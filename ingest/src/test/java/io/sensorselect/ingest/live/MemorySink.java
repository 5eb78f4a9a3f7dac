package io.sensorselect.ingest.live;

import io.sensorselect.core.control.Notice;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.ingest.live.mqtt.MqttMessages;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** A sink that keeps everything, can be made unavailable, and takes an intake's counts. */
public final class MemorySink implements Sink, Intake.Counts {
  public final List<Reading> readings = new CopyOnWriteArrayList<>();
  public final List<Rejection> rejections = new CopyOnWriteArrayList<>();
  public final List<Message> notices = new CopyOnWriteArrayList<>();
  public final Map<Object, Integer> counts = new ConcurrentHashMap<>();
  public volatile boolean away;

  public Intake intake() {
    return new Intake(this, () -> Set.of("city", "coast"), this);
  }

  /** The reader of a subscription that maps nothing, and is for the network city. */
  public MqttMessages mqtt(String topic) {
    return new MqttMessages(
        new MqttSettings(
            new MqttSettings.Broker("tcp://127.0.0.1", null, null, MqttSettings.Tls.NONE),
            MqttSettings.ClientId.byDefault(topic),
            topic,
            "city",
            PayloadMapping.NONE,
            null,
            null,
            null),
        intake());
  }

  @Override
  public void store(List<Reading> newReadings, List<Message> others) {
    if (away) {
      throw new UnavailableException("the sink is away", null);
    }
    readings.addAll(newReadings);
    others.stream()
        .filter(Rejection.class::isInstance)
        .map(Rejection.class::cast)
        .forEach(rejections::add);
    others.stream().filter(Notice.class::isInstance).forEach(notices::add);
  }

  @Override
  public void accepted(String network, int count) {
    counts.merge(network, count, Integer::sum);
  }

  @Override
  public void refused(String network, Rejection.Reason reason, int entries) {
    counts.merge(reason, entries, Integer::sum);
  }
}
