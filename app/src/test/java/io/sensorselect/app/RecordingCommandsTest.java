package io.sensorselect.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordingCommandsTest {
  @TempDir private Path folder;
  private Path file;

  @BeforeEach
  void write() throws IOException {
    file =
        Files.writeString(
            folder.resolve("air.csv"),
            "Air\n"
                + "time;a;007\n"
                + "2024-01-01 01:00;1,5;2\n"
                + "2024-01-01 02:00;-999;4\n"
                + "2024-01-01 04:00;x;6\n");
  }

  @Test
  void inspectShowsTheLayoutAndTheCoverage() {
    Cli result = Cli.run("inspect", file, "--zone", "+01:00");
    assertThat(result.out())
        .contains(
            "wide table, header on line 2",
            "separator ';', decimal comma",
            "2024-01-01T00:00:00Z to 2024-01-01T03:00:00Z")
        .containsPattern("Step +1h")
        .containsPattern("007 +3 +#+\\.+ 75.0%");
    assertThat(result.err()).contains("air.csv:4: -999 is taken as missing", "air.csv:5: 'x'");
  }

  @Test
  void aTextIsReadAsTheNumberThatIsGivenForIt() {
    JsonNode result = Cli.run("inspect", file, "--read-as", "x=0.5", "--strict", "--json").json();
    assertThat(result.at("/coverage/0/mean").asDouble()).isEqualTo(1);
    for (String wrong : new String[] {"x", "5", "x=", "x=low", "x=1,500"}) {
      assertThat(Cli.run("inspect", file, "--read-as", wrong).complaint())
          .contains("--read-as", "like T=0");
    }
    assertThat(Cli.run("inspect", file, "--read-as", "x=0", "--read-as", "x=1").complaint())
        .contains("one number");
  }

  @Test
  void inspectGivesTheSameAsJson() {
    JsonNode result =
        Cli.run("inspect", file, "--missing", "-999", "--missing", "x", "--strict", "--json")
            .json();
    assertThat(result.get("sensors")).hasToString("[\"a\",\"007\"]");
    assertThat(result.get("missing").asInt()).isEqualTo(2);
    assertThat(result.get("warnings")).isEmpty();
    assertThat(result.at("/layouts/0/format").asText()).isEqualTo("wide");
    assertThat(result.at("/coverage/0/coverage").asDouble()).isEqualTo(0.25);
  }

  @ParameterizedTest
  @CsvSource({
    "inspect --strict, air.csv:5",
    "inspect --zone Mars, --zone cannot be",
    "inspect --where a, write it like",
    "inspect --value-column 07, did you mean '007'",
    "inspect --time-format {, --time-format cannot be",
    "inspect --header-line -1, --header-line cannot be",
    "inspect nowhere.csv, no such file",
    "ingest --network a/b, not allowed",
    "ingest --network a --speed 0, above 0",
    "ingest --network a --url ftp:x, URL is not allowed",
    "ingest --network a --port 1 --url x, only one of",
    "ingest --network a --bootstrap-server no-port, --bootstrap-server",
  })
  void refusesInOneLine(String words, String complaint) {
    assertThat(
            Cli.run(Stream.concat(Stream.of(words.split(" ")), Stream.of(file)).toArray())
                .complaint())
        .contains(complaint);
  }

  @Test
  void ingestSaysHowFarItGotWhenKafkaDoesNotAnswer() throws IOException {
    Path properties = Files.writeString(folder.resolve("client.properties"), "max.block.ms=200\n");
    try (ServerSocket mute = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      Cli result =
          Cli.run(
              "ingest",
              file,
              "--network",
              "a",
              "--retry-for",
              "0",
              "--kafka-properties",
              properties,
              "--bootstrap-server",
              "127.0.0.1:" + mute.getLocalPort());
      assertThat(result.exitCode()).isOne();
      assertThat(result.err())
          .contains(
              "error: Kafka did not take the readings",
              "after 200 ms",
              "0 of 4 readings were sent");
    }
  }

  /** Simulated values of sensors s0, s1 and so on, with or without a column of days. */
  private Path table(int sensors, boolean dated) throws IOException {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder();
    for (int day = 0; day <= 30; day++) {
      StringJoiner row = new StringJoiner(",", "", "\n");
      if (dated) {
        row.add(day == 0 ? "time" : LocalDate.of(2024, 1, day).toString());
      }
      double weather = random.nextGaussian();
      for (int sensor = 0; sensor < sensors; sensor++) {
        row.add(
            day == 0
                ? "s" + sensor
                : String.valueOf(weather + (1 + sensor) * 0.1 * random.nextGaussian()));
      }
      text.append(row);
    }
    return Files.writeString(folder.resolve("table.csv"), text);
  }

  @ParameterizedTest
  @CsvSource({"curve", "replay"})
  void tooManySensorsOrOnlyOneAreNamedAsTheCause(String command) throws IOException {
    Path many = table(1_003, true);
    assertThat(Cli.run(command, many, "--select", "1").complaint())
        .contains("1003 sensors", "limit is 1000", "--value-column");
    assertThat(
            Cli.run(command, many, "--select", "1", "--value-column", "s0,s1,s2", "--json").json())
        .isNotEmpty();
    assertThat(Cli.run(command, table(1, true), "--select", "1").complaint())
        .contains("only one sensor, 's0'");
  }

  @Test
  void curveReadsRowsWithoutTimesAsSteps() throws IOException {
    Path samples = table(4, false);
    assertThat(Cli.run("curve", samples, "--targets", "s0").complaint())
        .contains("--time-column none");
    JsonNode counted =
        Cli.run("curve", samples, "--targets", "s0", "--time-column", "none", "--json").json();
    JsonNode dated = Cli.run("curve", table(4, true), "--targets", "s0", "--json").json();
    assertThat(counted.findValues("selected")).hasSize(3).isEqualTo(dated.findValues("selected"));
  }

  @Test
  void theFlagsForLayoutsReachTheReader() throws IOException {
    Path hours =
        Files.writeString(
            folder.resolve("north_1.csv"),
            "date,site,unit no,h1,h2,k\n2024-01-13,a,1,1.5,2.5,0\n2024-01-14,a,1,0,0,-1\n");
    Cli result =
        Cli.run(
            "inspect",
            hours,
            "--across",
            "hours",
            "--sensor-column",
            "site",
            "--sensor-column",
            "unit no",
            "--flag-column",
            "k",
            "--drop-flag",
            "-1",
            "--sensor-from-path",
            "{sensor}_*");
    assertThat(result.out())
        .contains("hours-across table", "north/a/1")
        .containsPattern("Flags +'k'")
        .containsPattern("Readings +2, with mean 2\\b");
  }
}
