package io.sensorselect.app.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sensorselect.app.Repository;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.cli.SensorSelectCommand;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.message.ReadingJson;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.core.settings.ValueRange;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine.Model.CommandSpec;

/** The settings file. */
class SettingsFileTest {
  @TempDir private Path folder;

  @Test
  void idsStayTextAndDefaultsFillTheGaps() {
    Simulated.write(folder.resolve("sites.csv"), "sensor,cost,group\n007,2,north\nno,1,north\n");
    ServiceSettings settings =
        read(
            """
            defaults: {step: 1h, select: 2}
            networks:
              2024:
                targets: [001003, 1e3, null]
                select: 1
                valid-range: [0, 500]
                sensors: sites.csv
                require: 007
                budget: 2.5
                group-limit: [north=1..2]
            kafka:
              properties: {ssl.key.password: "${SECRET}"}
            """);

    NetworkSettings network = settings.networks().get("2024");
    assertThat(network.targets()).containsExactly("001003", "1e3", "null");
    assertThat(network.select()).isEqualTo(1);
    assertThat(network.constraints().require()).containsExactly("007");
    assertThat(network.estimator().step()).isEqualTo(Duration.ofHours(1));
    assertThat(network.estimator().validRange()).isEqualTo(new ValueRange(0, 500));
    assertThat(settings.kafkaProperties()).containsEntry("ssl.key.password", "pa$$word");
    assertThat(settings.toString()).doesNotContain("pa$$word");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          halflife: 3d             | :5: there is no setting 'halflife' here; did you mean 'half-life'?
          every: 7                 | :5: every: '7' is not a duration
          every: 1m                | :2: net: every is 1m, but step is 1h
          step: 2h                 | :5: 'step' is given twice
          gap: 0,5                 | :5: gap is '0,5'; give a number
          survey-every:            | :5: survey-every needs a single value
          targets: [a, b           | not valid YAML
          targets: [a, a]          | target 'a' is listed twice
          require: [a, b, c]       | 3 sensors are required
          budget: 3                | give a sensor table
          prior: absent.csv        | :5: prior:
          prior: indefinite.csv    | positive semidefinite
          """)
  void aMistakeIsNamedWithItsLine(String line, String complaint) {
    Simulated.write(folder.resolve("indefinite.csv"), "id,a,b\na,1,2\nb,2,1\n");
    assertThatThrownBy(
            () -> read("networks:\n  net:\n    step: 1h\n    select: 2\n    " + line + "\n"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(complaint)
        .hasMessageNotContaining("\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          kafka: {properties: {password: "${UNSET}"}} | needs the environment variable UNSET
          kafka: {properties: {acks: 0}}              | acks is set by the service
          kafka: {partitions: 0}                      | from 1 to 1000
          mqtt: [{topic: a}]                          | has no 'url:'
          mqtt: [{url: 'tcp://h', topic: a, network: net, value: data.pm}] | write it like '/data/pm'
          mqtt: [{url: 'tcp://h', topic: a, value: /pm}] | add 'network:'
          mqtt: [{url: 'tcp://h', topic: a, zone: Paris}] | is not a zone
          mqtt: [{url: 'tcp://h', publish: 'a/{sensor}', network: net}] | survey-every
          mqtt: [{url: 'tcp://h', publish: 'a/{sensor}'}] | is for no network
          mqtt: [&a {url: 'tcp://h', topic: a, client-id: c}, *a] | is used twice
          webhooks: {a: {value: /pm}}                 | has no 'network:'
          webhooks: {a/b: {network: net}}             | part of its URL
          webhooks: {a: {network: net, value: [/a/t, /b/t]}} | both called 't'
          network: {}                                 | did you mean 'networks'?
          """)
  void soIsOneOutsideTheNetworks(String line, String complaint) {
    assertThatThrownBy(() -> read("networks: {net: {step: 1h, select: 1}}\n" + line))
        .hasMessageContainingAll(":2: ", complaint);
  }

  @Test
  void endlessNestingIsRefused() {
    assertThatThrownBy(() -> read("networks: " + "[".repeat(100_000)))
        .isInstanceOf(BadInputException.class);
  }

  @Test
  void everySettingIsAFlagOfReplayAndIsInTheManual() throws IOException {
    Set<String> flags =
        SensorSelectCommand.commandLine()
            .getSubcommands()
            .get("replay")
            .getCommandSpec()
            .optionsMap()
            .keySet();
    String manual = Files.readString(Repository.file("docs/user/settings.md"));
    assertThat(Settings.all())
        .allSatisfy(
            setting -> {
              assertThat(flags).contains("--" + setting.name());
              assertThat(manual)
                  .contains(
                      "| `%s` | %s | %s"
                          .formatted(setting.name(), setting.defaultInWords(), setting.help()));
            });
    assertThat(manual.lines().filter(line -> line.matches("\\| `[a-z-]+` \\|.*\\|.*\\|")))
        .hasSameSizeAs(Settings.all());
  }

  @Test
  void aFlagOfCurveThatHasASettingsNameTakesTheSameKindOfValue() {
    CommandSpec curve =
        SensorSelectCommand.commandLine().getSubcommands().get("curve").getCommandSpec();
    assertThat(Settings.all())
        .filteredOn(
            setting -> curve.findOption(setting.name()) != null && !setting.equals(Settings.SELECT))
        .contains(Settings.GLITCH_LIMIT, Settings.STUCK_AFTER, Settings.VALID_RANGE, Settings.GAP)
        .allSatisfy(
            setting ->
                assertThat(curve.findOption(setting.name()).paramLabel())
                    .isEqualTo(setting.label()));
  }

  @Test
  void theShrinkageThatAPriorsErrorAsksForMendsIt() {
    Simulated.write(
        folder.resolve("prior.csv"), "id,a,b,c\na,1,0.9,0.2\nb,0.9,1,0.9\nc,0.2,0.9,1\n");
    String network = "networks: {net: {step: 1h, select: 1, prior: prior.csv%s}}";
    assertThatThrownBy(() -> read(network.formatted("")))
        .hasMessageContainingAll("prior.csv", "shrinkage");
    LabelledMatrix prior =
        read(network.formatted(", shrinkage: 0.2")).networks().get("net").estimator().prior();
    assertThat(prior.rows()[0]).containsExactly(new double[] {1, 0.72, 0.16}, within(1e-12));
  }

  @Test
  void anIdInJsonMatchesTheSameIdInTheSettingsHoweverItIsSpelt() {
    String json =
        "{\"sensor\": \" Ko\\u0308ln\", \"time\": \"2024-01-01T00:00:00Z\", \"value\": 1}";
    assertThat(
            read("networks: {net: {step: 1h, select: 1, targets: [Köln]}}")
                .networks()
                .get("net")
                .targets())
        .containsExactly(ReadingJson.read(json.getBytes(UTF_8), "net").sensor());
  }

  private ServiceSettings read(String yaml) {
    return new SettingsWatch(
            Simulated.write(folder.resolve("settings.yaml"), yaml),
            Map.of("SECRET", "pa$$word"),
            warning -> {})
        .read();
  }
}
