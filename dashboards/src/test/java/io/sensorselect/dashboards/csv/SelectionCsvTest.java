package io.sensorselect.dashboards.csv;

import static io.sensorselect.dashboards.Messages.selection;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.dataformat.csv.CsvMapper;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.sensorselect.core.message.Json;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SelectionCsvTest {
  private static final String[] AWKWARD = {
    "=1+1", "001003", "@SUM(A1)", "a;=1+1", "b\t-2", "c\r\n+3", "say \"hi\", twice", "北京"
  };

  private final String csv =
      MessageCsv.selections(List.of(selection("city", 0, AWKWARD), selection("=city", 1, "a")));

  private List<Map<String, String>> rows() throws IOException {
    return new CsvMapper()
        .readerForMapOf(String.class)
        .with(CsvSchema.emptySchema().withHeader())
        .<Map<String, String>>readValues(csv.getBytes(UTF_8))
        .readAll();
  }

  @Test
  void aScriptGetsEveryIdAndNumberBack() throws IOException {
    Map<String, String> row = rows().get(0);
    assertThat(Json.mapper().readValue(row.get("selected"), String[].class))
        .containsExactly(AWKWARD);
    assertThat(row)
        .containsEntry("network", "city")
        .containsEntry("time", "2025-03-01T00:00:00Z")
        .containsEntry("objective", "-1.5");
  }

  @Test
  void noCellIsAFormulaWhicheverSeparatorASpreadsheetExpects() throws IOException {
    assertThat(rows().stream().flatMap(row -> row.values().stream()))
        .allMatch(cell -> cell.matches("[\\w\\[].*|-[\\d.]+"));
    assertThat(csv).hasLineCount(3).doesNotContain(";", "\t");
  }
}
