package io.sensorselect.estimator.kafka;

import static io.sensorselect.estimator.kafka.Partition.hours;
import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Snapshot;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Networks of one partition share the time of its ticks. */
class FairTurnsTest {
  @ParameterizedTest
  @CsvSource({"one, two", "two, one"})
  void aSmallRevisionDoesNotWaitForALargeOne(String heavy, String small) {
    var partition = new Partition(heavy, small);
    Map<Boolean, List<Reading>> many = byLateness(hours(heavy, 0, 600));
    Map<Boolean, List<Reading>> few = byLateness(hours(small, 0, 60));
    partition.send(many.get(false)).send(few.get(false)).pause();
    partition.send(many.get(true)).send(few.get(true)).sent.clear();

    // A slice now lasts for some 50 frames.
    partition.timerStep = Duration.ofMillis(10);
    partition.pause().pause();

    assertThat(partition.sent)
        .filteredOn(Snapshot.class::isInstance)
        .extracting(message -> message.network())
        .containsExactly(small, heavy);
  }

  private static Map<Boolean, List<Reading>> byLateness(List<Reading> readings) {
    return readings.stream().collect(Collectors.partitioningBy(each -> each.sensor().equals("d")));
  }
}
