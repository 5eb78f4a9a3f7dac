package io.sensorselect.core.devices;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Worded;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A LoRaWAN network server, and how it takes a downlink over MQTT. */
public enum Platform implements Worded {
  THINGS_STACK(
      "v3/([^/+#{]+)/devices/[^/]+/up",
      "v3/%s/devices/{sensor}/down/replace",
      "{\"downlinks\":[{\"f_port\":%s,\"frm_payload\":\"{bytes}\",\"priority\":\"NORMAL\"}]}",
      "/end_device_ids/device_id"),
  CHIRPSTACK(
      "application/([^/+#{]+)/device/[^/]+/event/up",
      "application/%s/device/{sensor}/command/down",
      "{\"devEui\":\"{sensor}\",\"confirmed\":false,\"fPort\":%s,\"data\":\"{bytes}\"}",
      "/deviceInfo/devEui");

  private final Pattern uplinks;
  private final String downlinks;
  private final String payload;
  private final String id;

  Platform(String uplinks, String downlinks, String payload, String id) {
    this.uplinks = Pattern.compile("(?:\\$share/[^/]+/)?" + uplinks);
    this.downlinks = downlinks;
    this.payload = payload;
    this.id = id;
  }

  /** The topic of the downlinks to the application whose uplinks a topic brings. */
  public String topicBeside(@Nullable String uplinkTopic) {
    Matcher parts = uplinks.matcher(Objects.requireNonNullElse(uplinkTopic, ""));
    if (!parts.matches()) {
      throw new BadInputException(
          "downlinks go to one application, and 'topic:' names none; put its id there, or add"
              + " 'publish: "
              + downlinks.formatted("APPLICATION")
              + "'");
    }
    return downlinks.formatted(parts.group(1));
  }

  public Template payload(int port, ByteTemplate bytes) {
    return new Template(payload.formatted(port), bytes);
  }

  /** Refuses a mapping whose ids are not those by which downlinks are addressed. */
  public void requireItsIds(PayloadMapping mapping) {
    if (mapping.sensor() != null && !mapping.sensor().equals(id)) {
      throw new BadInputException(
          word()
              + " addresses a downlink by another id than "
              + mapping.sensor()
              + "; set 'sensor: "
              + id
              + "', and name the devices under the network's aliases");
    }
  }
}
