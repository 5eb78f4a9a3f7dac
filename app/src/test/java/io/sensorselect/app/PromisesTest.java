package io.sensorselect.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.sensorselect.app.cli.SensorSelectCommand;
import io.sensorselect.app.settings.ServiceSettings;
import io.sensorselect.app.settings.SettingsWatch;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.control.SensorSchedule;
import io.sensorselect.core.devices.MqttSettings;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.core.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Nothing that was released may go. {@code RunningDemoIT} holds the metrics to the same list. */
class PromisesTest {
  @Test
  void everyReleasedNameIsStillThereAndEveryNewOneIsListed() throws IOException {
    Stream<String> api =
        new ClassFileImporter()
                .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
                .importPackages("io.sensorselect.solver")
                .stream()
                .filter(
                    type ->
                        type.getPackageName().equals("io.sensorselect.solver")
                            && type.isTopLevelClass())
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .map(JavaClass::reflect)
                .flatMap(Promises::api);
    Stream<String> fields =
        Stream.of(
                Reading.class,
                Snapshot.class,
                Selection.class,
                Estimate.class,
                NetworkStatus.class,
                Alarm.class,
                Rejection.class,
                SensorSchedule.class,
                Notice.Reset.class,
                Notice.Battery.class,
                Notice.Maintenance.class,
                Order.class,
                Plan.class)
            .flatMap(message -> Promises.fields(message.getSimpleName(), message));
    Stream<String> topics =
        Stream.of(
                Topics.READINGS,
                Topics.COVARIANCES,
                Topics.SELECTIONS,
                Topics.PLANS,
                Topics.ORDERS,
                Topics.COMMANDS,
                Topics.ALARMS,
                Topics.ESTIMATES,
                Topics.STATUS,
                Topics.REJECTED)
            .map(topic -> "topic " + topic);
    List<String> present =
        Stream.of(
                api,
                fields,
                topics,
                Promises.flags(SensorSelectCommand.commandLine()),
                Promises.routes(Repository.yaml("docs/openapi.yaml")),
                Settings.all().stream().map(setting -> "setting " + setting.name()))
            .flatMap(Function.identity())
            .distinct()
            .sorted()
            .toList();
    Files.write(Path.of("target", "promises.txt"), present);
    assertThat(present)
        .as("the names in target/promises.txt; add a new one to the fixture, and take none away")
        .containsExactlyInAnyOrderElementsOf(
            Promises.released("api", "field", "topic", "flag", "route", "setting"));
  }

  @Test
  void theOtherReleasedKeysOfTheSettingsFileAreStillRead(@TempDir Path folder) {
    Path file =
        Simulated.write(
            folder.resolve("settings.yaml"),
            """
            defaults: {step: 1h}
            networks: {net: {select: 1}}
            kafka: {partitions: 2, replication: 1, properties: {linger.ms: 5}}
            mqtt:
              - {url: "tcp://127.0.0.1:1883", topic: "a/{sensor}", network: net, client-id: c, username: u, password: p}
            """);
    ServiceSettings settings = new SettingsWatch(file, Map.of(), warning -> {}).read();
    assertThat(settings.partitions()).isEqualTo(2);
    assertThat(settings.mqtt()).singleElement().extracting(MqttSettings::network).isEqualTo("net");
  }
}
