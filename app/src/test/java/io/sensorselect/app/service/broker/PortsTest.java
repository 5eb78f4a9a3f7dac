package io.sensorselect.app.service.broker;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PortsTest {
  @Test
  void noPortIsGivenTwiceAndEachCanBeBound() {
    List<Integer> ports = Stream.generate(Ports::any).limit(400).toList();

    assertThat(ports).doesNotHaveDuplicates().allMatch(Ports::isFree);
  }
}
