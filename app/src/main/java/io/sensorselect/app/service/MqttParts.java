package io.sensorselect.app.service;

import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.kafka.Part;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.ingest.live.Intake;
import io.sensorselect.ingest.live.mqtt.MqttSource;
import io.sensorselect.ingest.live.mqtt.SchedulePublisher;
import io.sensorselect.ingest.live.mqtt.SelectionsToTell;
import io.sensorselect.selector.SelectorEvents;
import java.util.Optional;

/** Makes the parts that an entry under {@code mqtt} calls for in each role. */
final class MqttParts implements SelectorEvents {
  private final String instance;
  private final SelectionsToTell selections;

  /** {@code instance} names this process, from one start to the next. */
  MqttParts(LiveSettings networks, String instance) {
    this.instance = instance;
    this.selections = new SelectionsToTell(networks);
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
        : Optional.of(new SchedulePublisher(entry, instance, selections));
  }

  @Override
  public void published(Message message) {
    if (message instanceof Selection selection) {
      selections.offer(selection);
    }
  }

  @Override
  public void restored(Selection selection) {
    selections.offer(selection);
  }

  @Override
  public void released(String network) {
    selections.release(network);
  }
}
