package io.sensorselect.app.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sensorselect.app.Simulated;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.message.Json;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The settings that put a schedule into a device's own words, and the mistakes that are refused at
 * the start.
 */
class CommandSectionTest {

  private static final String THINGS =
      "topic: v3/town/devices/+/up, downlink: {platform: things-stack, port: 2, bytes: '%s'}";

  @TempDir private Path folder;

  private MqttSettings entry(String keys) {
    Path file =
        Simulated.write(
            folder.resolve("settings.yaml"),
            "networks: {air: {step: 1h, select: 1, survey-every: 24}}\n"
                + "mqtt:\n"
                + "- {url: 'tcp://127.0.0.1', network: air, "
                + keys
                + "}");
    return new SettingsWatch(file, Map.of(), warning -> {}).read().mqtt().get(0);
  }

  private String filled(String keys, String id) {
    var schedule =
        new SensorSchedule("air", id, false, Instant.EPOCH, Duration.ofHours(11), Instant.EPOCH);
    return new String(entry(keys).commands().payloads().get(0).fill(schedule), UTF_8);
  }

  @ParameterizedTest
  @CsvSource({
    "01{periodSeconds:3}, 01009ab0",
    "FF 03 {periodMinutes:2le}, ff039402",
    "{periodSeconds:4le}00, b09a000000"
  })
  void bytesAreFixedOrNumbersInEitherOrder(String bytes, String hex) throws IOException {
    assertThat(
            Json.mapper()
                .readTree(filled(THINGS.formatted(bytes), "a"))
                .at("/downlinks/0/frm_payload")
                .binaryValue())
        .isEqualTo(HexFormat.of().parseHex(hex));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a\"b\\", "x; Reset 1", "$1 {periodSeconds}", "höhe/ü+#"})
  void anIdIsEscapedForItsPlace(String id) throws IOException {
    String json =
        filled(
            "publish: out, payload: '{\"id\": \"{sensor}\", \"on\": {on}, \"p\": {periodSeconds}}'",
            id);
    assertThat(Json.mapper().readTree(json).path("id").asText()).isEqualTo(id);
    String text = filled("publish: out, payload: '{sensor} {periodMinutes}'", id);
    assertThat(text).matches("[\\w%.*-]+ 660");
    assertThat(URLDecoder.decode(text, UTF_8)).isEqualTo(id + " 660");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          topic: v3/town/devices/+/up, downlink: {platform: things-stack, port: 2, bytes: '01{periodSeconds:2}'} | holds up to 65535; give it more bytes
          topic: v3/town/devices/+/up, downlink: {platform: things-stack, port: 2, bytes: '1{periodSeconds:3}'} | neither a byte nor a number
          topic: v3/town/devices/+/up, downlink: {platform: things-stack, port: 2, bytes: '01'} | would not learn its period
          topic: v3/town/devices/+/up, downlink: {platform: things-stack, port: 0, bytes: '01'} | from 1 to 223
          topic: v3/town/devices/+/up, downlink: {platform: ttn, port: 2, bytes: '01'} | give things-stack or chirpstack
          topic: application/+/device/+/event/up, downlink: {platform: chirpstack, port: 2, bytes: '{periodSeconds:3}'} | 'publish: application/APPLICATION/device/{sensor}/command/down'
          topic: application/7/device/+/event/up, sensor: /deviceInfo/deviceName, downlink: {platform: chirpstack} | 'sensor: /deviceInfo/devEui'
          publish: 'c/{sensor}', payload: '{periodSecs}' | did you mean 'periodSeconds'
          publish: 'c/{sensor}', payload: {periodSeconds} | put it in single quotes
          publish: 'c/{sensor}', payload: '{"id": {sensor}, "p": {periodSeconds}}' | in double quotes
          publish: 'c/{sensor}', payload: '{periodSeconds}', longest-period: 1h | longest-period is 1h; lower survey-every
          publish: 'c/{sensor}', payload: '{periodSeconds} {validUntilSeconds}' | is not renewed
          publish: 'c/{sensor}', payload: '{periodSeconds}', commands-per-day: 1 | from 3 to 1000
          publish: 'c/{sensor}', devices: sleeping | add 'payload:' or 'downlink:'
          publish: c, payload: '{periodSeconds}' | cannot publish to 'c'
          topic: 'c/{sensor}', payload: '{periodSeconds}' | has no 'publish:'
          topic: 'c/{sensor}', value: [/t, /h], publish: 'd/{sensor}', payload: '{periodSeconds}' | 'together: /'
          topic: 'c/{sensor}', alpn: mqtt | is not encrypted
          """)
  void aMistakeIsRefusedWithItsLineAndRemedy(String keys, String remedy) {
    assertThatThrownBy(() -> entry(keys))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("settings.yaml:3: ", remedy);
  }
}
