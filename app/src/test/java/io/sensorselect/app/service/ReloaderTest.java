package io.sensorselect.app.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.app.Repository;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.settings.ServiceSettings;
import io.sensorselect.app.settings.SettingsWatch;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.kafka.Part;
import io.sensorselect.core.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An edit applies whole or not at all. */
class ReloaderTest {
  @TempDir private Path folder;
  private final List<String> events = new ArrayList<>();
  private Reloader reloader;

  @BeforeEach
  void start() {
    reloader = new Reloader(settings(1, "", "kept", "old"));
    reloader.follow(new MqttEntries(entry -> Optional.of(connect(entry.topic()))));
    events.clear();
  }

  @Test
  void onlyTheMqttEntriesThatChangedAreConnectedAnew() {
    long revision = reloader.live().revision();

    assertThat(reloader.reload(() -> settings(1, "", "kept", "new"))).isTrue();

    assertThat(events).containsExactly("close old", "open new");
    assertThat(reloader.live().revision()).as("no network has changed").isEqualTo(revision);
  }

  @Test
  void anEntryStartsOnlyOnceTheEditedNetworksAreInForce() {
    List<Integer> seen = new ArrayList<>();
    reloader.follow(
        new MqttEntries(
            entry -> {
              seen.add(select());
              return Optional.empty();
            }));
    seen.clear();

    reloader.reload(() -> settings(2, "", "new"));

    assertThat(seen).containsExactly(2);
  }

  @Test
  void anEntryThatCannotStartUndoesTheEdit() {
    assertThat(reloader.reload(() -> settings(2, "", "kept", "new", "broken"))).isFalse();

    assertThat(events).containsExactly("close old", "open new", "close new", "open old");
    assertThat(reloader.live().error()).contains("no such broker");
    assertThat(select()).isOne();
  }

  @Test
  void anEditThatAllowsNoSelectionIsRefusedAtOnce() throws IOException {
    Files.copy(Repository.file("examples/town/sensors.csv"), folder.resolve("sensors.csv"));
    String town = Files.readString(Repository.file("examples/town/settings.yaml"));
    for (String budget : List.of("700", "70")) {
      Path edited = Simulated.write(folder.resolve("settings.yaml"), town.replace("700", budget));
      reloader.reload(() -> new SettingsWatch(edited, Map.of(), warning -> {}).read());
    }

    assertThat(reloader.live().error().orElseThrow()).contains("'town'", "budget");
    assertThat(reloader.live().network("town").orElseThrow().get(Settings.BUDGET)).isEqualTo(700);
  }

  @Test
  void kafkaSettingsNeedARestart() {
    reloader.reload(() -> settings(2, "partitions: 3", "kept", "old"));
    assertThat(reloader.live().error().orElseThrow()).contains("restart");
    assertThat(select()).isOne();

    reloader.reload(() -> settings(2, "", "kept", "old"));
    assertThat(reloader.live().error()).isEmpty();
    assertThat(select()).isEqualTo(2);
  }

  private int select() {
    return reloader.live().network("net").orElseThrow().select();
  }

  private ServiceSettings settings(int select, String kafka, String... topics) {
    String entries =
        Stream.of(topics)
            .map(topic -> "{url: 'tcp://127.0.0.1:1883', network: net, topic: " + topic + "}")
            .collect(Collectors.joining(", "));
    String yaml =
        "networks: {net: {select: %d, step: 1h}}%nkafka: {%s}%nmqtt: [%s]"
            .formatted(select, kafka, entries);
    return new SettingsWatch(
            Simulated.write(folder.resolve("settings.yaml"), yaml), Map.of(), warning -> {})
        .read();
  }

  /** Connects to nothing, and notes that it was asked to. */
  private Part connect(String topic) {
    if (topic.equals("broken")) {
      throw new BadInputException("no such broker");
    }
    events.add("open " + topic);
    return new Part() {
      @Override
      public Optional<String> notReady() {
        return Optional.empty();
      }

      @Override
      public void close() {
        events.add("close " + topic);
      }
    };
  }
}
