package io.sensorselect.dashboards.history;

import static io.sensorselect.dashboards.Messages.hour;
import static io.sensorselect.dashboards.Messages.selection;
import static io.sensorselect.dashboards.Messages.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.dashboards.page.NetworkView;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.junit.jupiter.api.Test;

/**
 * What a real broker cannot cheaply be made to do. The tests of the whole service use a real one.
 */
class TopicFollowerTest {
  private final MockConsumer<String, byte[]> kafka = new MockConsumer<>("earliest");
  private final ReadModel model = new ReadModel(new LiveSettings(List.of(settings("city"))));

  TopicFollowerTest() {
    for (String topic :
        List.of(
            Topics.SELECTIONS,
            Topics.COVARIANCES,
            Topics.STATUS,
            Topics.ESTIMATES,
            Topics.REJECTED)) {
      kafka.updatePartitions(
          topic,
          IntStream.range(0, 2)
              .mapToObj(i -> new PartitionInfo(topic, i, null, null, null))
              .toList());
      Map<TopicPartition, Long> empty =
          Map.of(new TopicPartition(topic, 0), 0L, new TopicPartition(topic, 1), 0L);
      kafka.updateBeginningOffsets(empty);
      kafka.updateEndOffsets(empty);
    }
  }

  private void deliver(long offset, Message message) {
    kafka.schedulePollTask(
        () ->
            kafka.addRecord(
                new ConsumerRecord<>(Topics.of(message), 1, offset, "city", Json.write(message))));
  }

  @Test
  void readsAllSelectionsButOnlyTheTailOfTheEstimatesBeforeItIsReady() {
    kafka.updateEndOffsets(
        Map.of(
            new TopicPartition(Topics.SELECTIONS, 1),
            9_000_000L,
            new TopicPartition(Topics.ESTIMATES, 1),
            9_000_000L));
    NetworkHistory city = model.networks().get("city");
    deliver(0, new Estimate("city", hour(0), 1, List.of()));
    deliver(8_999_999, new Estimate("city", hour(1), 1, List.of()));
    deliver(0, selection("city", 0, "a"));
    try (var follower = new TopicFollower(kafka, model)) {
      await().until(() -> city.selection().isPresent());
      assertThat(follower.notReady()).contains("it is reading the history");

      deliver(8_999_999, selection("city", 1, "b"));
      await().until(() -> follower.notReady().isEmpty());
      assertThat(city.selections()).hasSize(2);
      assertThat(NetworkView.of(city).estimates())
          .extracting(Estimate::time)
          .containsExactly(hour(1));
    }
    assertThat(kafka.closed()).isTrue();
  }

  @Test
  void outlivesAnOutageButNotARefusal() {
    kafka.setPollException(new TimeoutException("no answer"));
    try (var follower = new TopicFollower(kafka, model)) {
      await().until(() -> follower.notReady().isEmpty());
      kafka.setPollException(new TopicAuthorizationException("not allowed"));
      await().until(() -> follower.failure().isPresent());
      assertThat(follower.notReady()).contains("it has stopped");
    }
  }
}
