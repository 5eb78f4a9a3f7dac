package io.sensorselect.dashboards;

import static io.sensorselect.dashboards.Messages.selection;
import static io.sensorselect.dashboards.Messages.settings;
import static io.sensorselect.dashboards.Messages.status;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Json;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ReplayReportTest {
  private static String report(String source, String sensor) {
    return report(source, sensor, List.of());
  }

  private static String report(String source, String sensor, List<Estimate> estimates) {
    var score = new ReplayReport.Score(0, Double.NaN, Double.NaN, 40);
    return new ReplayReport(
            source,
            settings("city"),
            List.of(selection("city", 0, sensor)),
            null,
            status("city", null),
            estimates,
            score,
            Map.of(sensor, score),
            new ReplayReport.Outcome(0, 0.27, 2.5, null, false, List.of()),
            Map.of("greedy", 1.0, "random", 2.0, "all", Double.NaN),
            List.of())
        .html();
  }

  @Test
  void usersTextStaysInsideTheData() throws IOException {
    String awkward = "</script><!--<b>{{d3}}$1\\";
    String html = report(awkward, awkward);

    Matcher data = Pattern.compile("id=\"data\">([^<]*)</script>").matcher(html);
    assertThat(data.find()).isTrue();
    JsonNode json = Json.mapper().readTree(data.group(1));
    assertThat(json.path("source").asText()).isEqualTo(awkward);
    assertThat(json.at("/view/selection/selected/0").asText()).isEqualTo(awkward);
    assertThat(html).doesNotContain("<b>");
  }

  @Test
  void staysSmallWithManyTargets() {
    var frame =
        new Estimate(
            "city",
            Messages.START,
            3,
            Collections.nCopies(500, new Estimate.Target("t", Math.PI, Math.E, 3.0, false)));
    assertThat(report("a.csv", "a", Collections.nCopies(2_000, frame)).length())
        .isBetween(2_000_000, 6_000_000);
  }

  @Test
  void refersToNoOtherFileAndIsTheSameEachTime() {
    String html = report("a.csv", "a");
    assertThat(html)
        .isEqualTo(report("a.csv", "a"))
        .doesNotContainPattern("(src|href)=\"(?!data:)");
  }
}
