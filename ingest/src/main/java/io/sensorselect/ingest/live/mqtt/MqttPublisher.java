package io.sensorselect.ingest.live.mqtt;

import static java.util.Objects.requireNonNull;

import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.devices.CommandSettings;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.message.Json;
import io.sensorselect.ingest.text.Numbers;
import java.util.List;
import java.util.stream.Stream;

/**
 * A job that tells devices of their network's plan, and is not ready while the broker refuses some
 * of that.
 */
abstract class MqttPublisher extends MqttJob {

  final MqttSettings settings;
  final PlansToTell plans;
  private final TopicPattern topics;

  /** {@code instance} names this process, from one start to the next. */
  MqttPublisher(MqttSettings settings, String instance, PlansToTell plans) {
    super(settings.broker(), settings.clientId().ofPublisher(instance));
    this.settings = settings;
    this.plans = plans;
    topics = TopicPattern.ofDestination(requireNonNull(settings.publish()), settings.commands());
  }

  /** The latest plans of the networks that this entry is for. */
  List<PlansToTell.Latest> plansToTell() {
    return plans.all().stream().filter(latest -> settings.tells(latest.plan().network())).toList();
  }

  /** The messages that carry a schedule. */
  List<Outlet.Letter> letters(SensorSchedule schedule) {
    CommandSettings commands = settings.commands();
    Stream<byte[]> payloads =
        commands == null
            ? Stream.of(Json.write(schedule))
            : commands.payloads().stream().map(payload -> payload.fill(schedule));
    String topic = topics.fill(schedule.network(), schedule.sensor());
    return payloads.map(payload -> new Outlet.Letter(schedule.sensor(), topic, payload)).toList();
  }

  /** Says how the job stands, given what the broker has refused and not yet taken. */
  void conclude(String what, Outlet outlet, List<String> refusals) {
    if (refusals.isEmpty()) {
      working(what + " to " + settings.publish() + outlet.caveat());
    } else {
      report(
          "MQTT at "
              + broker.url()
              + " refuses the messages to "
              + Numbers.count(refusals.size(), "device")
              + ", such as on "
              + refusals.get(0)
              + "; let this client write there in the broker's access rules");
    }
  }
}
