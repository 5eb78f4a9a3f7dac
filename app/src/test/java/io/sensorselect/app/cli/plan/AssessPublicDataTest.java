package io.sensorselect.app.cli.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Needs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Closes a third of three real networks. With no time for the solve, no clock has a say. */
class AssessPublicDataTest {
  @ParameterizedTest
  @CsvSource({"irish-wind.csv, 4", "beijing-pm25.csv, 12", "noaa-tmax.csv, 46"})
  void beatsRandomClosuresWithTheErrorOfAPlainRegression(String name, int close)
      throws IOException {
    Path file = Needs.data("data/recordings/" + name);
    JsonNode result =
        Town.run("assess", file, "--close " + close + " --time-limit 0s --resamples 0 --json")
            .json();
    List<String> closed = Town.texts(result.get("close"));
    List<String> open = Town.texts(result.get("open"));
    double rmse = result.get("rmse").asDouble();
    assertThat(closed).hasSize(close).doesNotContainAnyElementsOf(open);
    assertThat(rmse).isLessThan(result.at("/baselines/random/rmse").asDouble());

    List<String> ids = new ArrayList<>(closed);
    ids.addAll(open);
    Sheet whole = Sheet.read(file);
    int steps = whole.rows().length;
    var plain = new PlainRegression(whole.part(0, steps / 2, List.copyOf(ids)), 8);
    Sheet later = whole.part(steps / 2, steps, List.copyOf(ids));
    // Both stop EM a little short of its limit.
    assertThat(rmse).isCloseTo(plain.rmse(later, open, closed), withinPercentage(0.1));

    var random = new Random(7);
    double[] chance = new double[5];
    for (int draw = 0; draw < chance.length; draw++) {
      Collections.shuffle(ids, random);
      chance[draw] = plain.rmse(later, ids.subList(close, ids.size()), ids.subList(0, close));
    }
    Arrays.sort(chance);
    assertThat(rmse).isLessThan(chance[chance.length / 2]);
  }
}
