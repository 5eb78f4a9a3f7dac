package io.sensorselect.app.service;

import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.kafka.Part;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Plan;
import io.sensorselect.ingest.live.Intake;
import io.sensorselect.ingest.live.mqtt.MqttSource;
import io.sensorselect.ingest.live.mqtt.PlansToTell;
import io.sensorselect.ingest.live.mqtt.SchedulePublisher;
import io.sensorselect.selector.SelectorEvents;
import java.util.Optional;

/** Makes the parts that an entry under {@code mqtt} calls for in each role. */
final class MqttParts implements SelectorEvents {
  private final String instance;
  private final PlansToTell plans = new PlansToTell();

  /** {@code instance} names this process, from one start to the next. */
  MqttParts(String instance) {
    this.instance = instance;
  }

  /** The ingest role's part, if the entry has a topic to read. It starts at once. */
  Optional<Part> source(MqttSettings entry, Intake intake) {
    return entry.topic() == null
        ? Optional.empty()
        : Optional.of(new MqttSource(entry, instance, intake));
  }

  /** The selector role's part, if the entry has a topic to publish to. It starts at once. */
  Optional<Part> publisher(MqttSettings entry) {
    return entry.publish() == null
        ? Optional.empty()
        : Optional.of(new SchedulePublisher(entry, instance, plans));
  }

  @Override
  public void published(Message message) {
    if (message instanceof Plan plan) {
      plans.offer(plan);
    }
  }

  @Override
  public void restored(Message message) {
    published(message);
  }

  @Override
  public void released(String network) {
    plans.release(network);
  }
}
