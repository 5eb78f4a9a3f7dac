package io.sensorselect.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The first thing that a new user runs. */
class DemoIT {
  @Test
  void printsProvedSelectionsAndStopsCleanly(@TempDir Path folder) {
    try (Program demo = Program.start(folder, "demo", "--port", 0, "--broker-port", 0)) {
      await()
          .atMost(Program.PATIENCE)
          .until(
              () ->
                  demo.out().lines().filter(line -> line.contains("proved optimal")).count() >= 2);

      assertThat(demo.stop()).isZero();
      // On a slow machine the demo may reach one of its simulated outages.
      assertThat(demo.err().lines().filter(line -> !line.contains("(missed-reports)")))
          .hasSize(3)
          .last()
          .isEqualTo("Stopped.");
    }
  }
}
