package io.sensorselect.dashboards.history;

import static io.sensorselect.dashboards.Messages.START;
import static io.sensorselect.dashboards.Messages.feed;
import static io.sensorselect.dashboards.Messages.hour;
import static io.sensorselect.dashboards.Messages.selection;
import static io.sensorselect.dashboards.Messages.settings;
import static io.sensorselect.dashboards.Messages.snapshot;
import static io.sensorselect.dashboards.Messages.status;
import static io.sensorselect.dashboards.Messages.unsolvable;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.message.Warning;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.dashboards.page.NetworkView;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReadModelTest {
  private final ReadModel model = new ReadModel(new LiveSettings(List.of(settings("city"))));
  private final NetworkHistory city = model.networks().get("city");

  @Test
  void tellsWhatItWaitsForAtEachStage() {
    assertThat(city.waitingFor()).contains("first reading");
    feed(model, status("city", "3 more hours of warm-up"));
    assertThat(city.waitingFor()).contains("3 more hours of warm-up");
    feed(model, status("city", null));
    assertThat(city.waitingFor()).contains("first solve");
    feed(model, unsolvable("city", 1, "select is 9, but only 2 candidates report"));
    IntStream.range(0, 100)
        .forEach(
            i ->
                feed(
                    model,
                    Rejection.malformed("city", "{\"reason\":\"unsolvable\"}", "no reading")));
    assertThat(city.waitingFor()).isEqualTo("select is 9, but only 2 candidates report");
  }

  @Test
  void showsAFailedSolveOnlyUntilTheNextSelection() {
    feed(model, selection("city", 1, "a"), unsolvable("city", 2, "too few candidates"));
    assertThat(NetworkView.of(city).waitingFor()).isEqualTo("too few candidates");
    feed(model, selection("city", 3, "b"));
    assertThat(NetworkView.of(city).waitingFor()).isNull();

    feed(model, status("city", "the warm-up after a reset"));
    assertThat(NetworkView.of(city).waitingFor())
        .isEqualTo("waiting for the warm-up after a reset");
  }

  @Test
  void aNetworkIsWarnedOfWhileItsSelectionCanHaveNoSuccessor() {
    Selection selection = selection("city", 1, "a");
    feed(
        model,
        status("city", null),
        selection.withWarnings(List.of(new Warning(Warning.Kind.UNSOLVABLE, "no budget"))));
    assertThat(city.isWarned()).isTrue();

    // The status is newer than the snapshot from which a selection has copied a warning.
    feed(model, selection.withWarnings(List.of(new Warning(Warning.Kind.STALLED, "ended"))));
    assertThat(city.isWarned()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "null",
        "[1]",
        "not JSON",
        "{\"version\":2,\"network\":\"city\"}",
        "{\"version\":1}",
        "{\"version\":1,\"time\":"
      })
  void skipsWhatItCannotRead(String record) {
    feed(model, selection("city", 1, "a"));
    model.add(Topics.SELECTIONS, "city", record.getBytes(UTF_8));
    model.add(Topics.SELECTIONS, "city", null);
    model.add(Topics.SELECTIONS, null, record.getBytes(UTF_8));
    feed(model, selection("elsewhere", 2, "b"));

    assertThat(city.selection()).contains(selection("city", 1, "a"));
    assertThat(city.selections()).hasSize(1);
    assertThat(model.networks()).containsOnlyKeys("city");
  }

  @Test
  void aFewNetworksKeepAThousandSelectionsEach() {
    IntStream.range(0, 1_500).forEach(hour -> feed(model, selection("city", hour, "a")));
    assertThat(city.selections())
        .extracting(Selection::time)
        .hasSize(1_000)
        .isSorted()
        .endsWith(hour(1_499));
  }

  @Test
  void aThousandNetworksStayWithinTheBudget() {
    var crowd =
        new ReadModel(
            new LiveSettings(IntStream.range(0, 1_000).mapToObj(i -> settings("n" + i)).toList()));
    String[] ids = IntStream.range(0, 300).mapToObj(i -> "sensor" + i).toArray(String[]::new);
    for (Message message :
        List.of(
            selection("n", 0, ids),
            snapshot("n", 0, new double[30][30]),
            status("n", "x".repeat(3_000)),
            new Estimate(
                "n", START, 3, Collections.nCopies(5, new Estimate.Target("t", 1, 1, 1.0, false))),
            Rejection.malformed("n", "x".repeat(1_000), "no"))) {
      byte[] json = Json.write(message);
      crowd
          .networks()
          .keySet()
          .forEach(
              name ->
                  IntStream.range(0, 300).forEach(i -> crowd.add(Topics.of(message), name, json)));
    }
    assertThat(crowd.networks().values().stream().mapToLong(NetworkHistory::bytes).sum())
        .isBetween(ReadModel.BUDGET / 2, ReadModel.BUDGET);
  }

  @Test
  void theLargestSnapshotIsKeptAlthoughItIsOverItsShare() {
    feed(
        model,
        snapshot("city", 1, new double[1_000][1_000]),
        snapshot("city", 2, new double[1_000][1_000]));
    assertThat(city.snapshots().newest(2)).extracting(Snapshot::time).containsExactly(hour(2));
  }
}
