package io.sensorselect.app.devices;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.core.devices.Platform;
import io.sensorselect.core.message.Json;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Stands in for a LoRaWAN network server on a real Mosquitto, with the topics and fields that its
 * platform documents. It queues downlinks, and hands a device one only in answer to an uplink.
 */
final class LoraServer {

  private final Mosquitto mosquitto;
  private final boolean thingsStack;
  private final Map<String, Deque<byte[]>> queues = new HashMap<>();
  private final List<String> faults = new ArrayList<>();
  private int received;

  LoraServer(Mosquitto mosquitto, Platform platform) {
    this.mosquitto = mosquitto;
    thingsStack = platform == Platform.THINGS_STACK;
    mosquitto.subscribe(
        thingsStack
            ? "v3/town@ttn/devices/+/down/+"
            : "application/" + Manual.APPLICATION + "/device/+/command/down",
        this::enqueue);
  }

  private synchronized void enqueue(String topic, byte[] json) {
    received++;
    String device = topic.split("/")[3];
    Deque<byte[]> queue = queues.computeIfAbsent(device, first -> new ArrayDeque<>());
    try {
      JsonNode body = Json.mapper().readTree(json);
      JsonNode downlink = thingsStack ? body.at("/downlinks/0") : body;
      if (topic.endsWith("/replace")) {
        queue.clear();
      }
      if (downlink.path(thingsStack ? "f_port" : "fPort").asInt() != 2
          || !(thingsStack || body.path("devEui").asText().equals(device))) {
        throw new IOException("the wrong port or device");
      }
      queue.add(downlink.get(thingsStack ? "frm_payload" : "data").binaryValue());
    } catch (IOException | RuntimeException e) {
      faults.add(topic + ": " + e);
    }
  }

  /** Publishes an uplink, and returns the downlink that answers it, if one was queued. */
  Optional<byte[]> uplink(String device, Instant time, double value) {
    Optional<byte[]> answer = dequeue(device);
    if (thingsStack) {
      mosquitto.publish(
          "v3/town@ttn/devices/" + device + "/up",
          "{\"end_device_ids\": {\"device_id\": \"%s\"}, \"received_at\": \"%s\", \"uplink_message\": {\"decoded_payload\": {\"pm25\": %s}}}"
              .formatted(device, time, value));
    } else {
      mosquitto.publish(
          "application/" + Manual.APPLICATION + "/device/" + device + "/event/up",
          "{\"deviceInfo\": {\"devEui\": \"%s\"}, \"time\": \"%s\", \"object\": {\"pm25\": %s}}"
              .formatted(device, time, value));
    }
    return answer;
  }

  private synchronized Optional<byte[]> dequeue(String device) {
    return Optional.ofNullable(queues.get(device)).map(Deque::poll);
  }

  /** The downlinks that it has been sent so far. */
  synchronized int received() {
    assertThat(faults).isEmpty();
    return received;
  }
}
