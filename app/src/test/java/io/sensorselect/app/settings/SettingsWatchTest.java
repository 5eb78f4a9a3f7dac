package io.sensorselect.app.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sensorselect.app.Simulated;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SettingsWatchTest {
  private static final String SETTINGS =
      "networks: {net: {select: %d, step: 1h, sensors: sensors.csv}}";
  private static final String TABLE = "sensor,cost\na,1\nb,2\n";

  @TempDir private Path folder;
  private SettingsWatch watch;

  @BeforeEach
  void read() {
    write("sensors.csv", TABLE);
    watch =
        new SettingsWatch(write("settings.yaml", SETTINGS.formatted(1)), Map.of(), warning -> {});
    watch.read();
    assertThat(twoLooks()).containsExactly(false, false);
  }

  @Test
  void aFileThatIsStillBeingWrittenIsNoEditYet() {
    write("settings.yaml", "networks: {net: ");
    assertThat(watch.isEdited()).isFalse();
    write("settings.yaml", SETTINGS.formatted(2) + "\n");

    assertThat(twoLooks()).containsExactly(false, true);
    assertThat(watch.read().networks().get("net").select()).isEqualTo(2);
    assertThat(twoLooks()).containsExactly(false, false);
  }

  @Test
  void aNamedFileIsWatchedEvenWhileItIsMissing() throws IOException {
    Files.delete(folder.resolve("sensors.csv"));
    assertThat(twoLooks()).endsWith(true);
    assertThatThrownBy(watch::read).hasMessageContaining("sensors.csv");
    assertThat(twoLooks()).as("a refused edit is reported once").containsExactly(false, false);

    write("sensors.csv", TABLE);

    assertThat(twoLooks()).endsWith(true);
  }

  /** Kubernetes and deployment tools swap a link, and may keep the time and the size. */
  @Test
  void aFileThatTakesTheOldOnesPlaceIsAnEdit() throws IOException {
    Path file = folder.resolve("settings.yaml");
    Path next = write("next.yaml", SETTINGS.formatted(2));
    Files.setLastModifiedTime(next, Files.getLastModifiedTime(file));
    Files.delete(file);
    Files.createSymbolicLink(file, next);

    assertThat(twoLooks()).endsWith(true);
  }

  private List<Boolean> twoLooks() {
    return List.of(watch.isEdited(), watch.isEdited());
  }

  private Path write(String name, String text) {
    return Simulated.write(folder.resolve(name), text);
  }
}
