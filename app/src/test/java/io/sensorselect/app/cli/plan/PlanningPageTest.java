package io.sensorselect.app.cli.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.app.Repository;
import io.sensorselect.app.replay.ReplaySetup;
import io.sensorselect.app.settings.SettingsWatch;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.ingest.text.ReadOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Runs the commands of planning.md and closing.md, and compares what they print with the page. */
class PlanningPageTest {

  @TestFactory
  Stream<DynamicTest> examples() throws IOException {
    return PageExamples.of("docs/user/planning.md");
  }

  @TestFactory
  Stream<DynamicTest> closingExamples() throws IOException {
    return PageExamples.of("docs/user/closing.md");
  }

  @Test
  void theSettingsShownAreThoseOfTheReplayShown() throws IOException {
    Path file = Repository.file("examples/town/settings.yaml");
    String page = Files.readString(Repository.file("docs/user/planning.md"));
    assertThat(page).contains(Files.readString(file));

    NetworkSettings town =
        new SettingsWatch(file, Map.of(), warning -> {}).read().networks().get("town");
    List<Selection> selections = new ArrayList<>();
    try (Recording recording = Recording.open(List.of(Town.READINGS), ReadOptions.DEFAULT)) {
      Consumer<Message> collect =
          message -> {
            if (message instanceof Selection selection) {
              selections.add(selection);
            }
          };
      new ReplaySetup(town).output(collect).run(recording);
    }
    assertThat(selections)
        .isNotEmpty()
        .allSatisfy(each -> assertThat(each.selected()).contains("park").doesNotContain("airport"));
    assertThat(page)
        .contains("keep " + String.join(", ", selections.get(selections.size() - 1).selected()));
  }
}
