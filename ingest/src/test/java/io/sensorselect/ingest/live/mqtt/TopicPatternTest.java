package io.sensorselect.ingest.live.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hivemq.client.mqtt.datatypes.MqttTopic;
import io.sensorselect.core.BadInputException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TopicPatternTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          höhe 7 | höhe 7
          dev/pm25 | dev%2Fpm25
          dev%2Fpm25 | dev%252Fpm25
          +/# | %2B%2F%23
          $SYS | %24SYS
          {network} | {network}
          a\uFFFF | a%EF%BF%BF
          """)
  void anIdFillsExactlyOneLevel(String id, String level) {
    String topic = TopicPattern.ofDestination("{sensor}/{network}/schedule", null).fill("air", id);

    assertThat(topic).isEqualTo(level + "/air/schedule");
    assertThat(MqttTopic.of(topic).getLevels()).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"air/schedule", "air/+/{sensor}", "{sensor}/#", "$SYS/{sensor}", "x{sensor}", ""})
  void eachSensorNeedsAPlainTopicOfItsOwn(String text) {
    assertThatThrownBy(() -> TopicPattern.ofDestination(text, null))
        .isInstanceOf(BadInputException.class);
  }
}
