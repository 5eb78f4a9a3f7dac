package io.sensorselect.app.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Needs;
import io.sensorselect.app.Program;
import io.sensorselect.app.Repository;
import io.sensorselect.app.service.broker.Ports;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.Uuid;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Compose file and the alert rules, as far as they can be tried without a container engine. */
class DeploymentIT {
  private static final String COMPOSE = "docker-compose.yml";
  private static final List<String> ROLES = List.of("ingest", "estimator", "selector", "dashboard");

  private final JsonNode services = Repository.yaml(COMPOSE).path("services");
  private final Deque<AutoCloseable> started = new ArrayDeque<>();

  @TempDir Path folder;

  DeploymentIT() throws IOException {}

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable process : started) {
      process.close();
    }
  }

  @Test
  void theAlertRulesPassTheirTests() throws IOException {
    Path promtool = Needs.program("promtool");
    assertThat(
            Tool.run(
                folder,
                promtool,
                "check",
                "config",
                Repository.file("dashboards/prometheus/prometheus.yml")))
        .contains("SUCCESS");
    assertThat(
            Tool.run(
                folder,
                promtool,
                "test",
                "rules",
                Repository.file("dashboards/prometheus/alerts.test.yml")))
        .contains("SUCCESS");
    assertThat(
            Repository.yaml("dashboards/prometheus/alerts.test.yml").findValuesAsText("alertname"))
        .containsAll(Repository.yaml("dashboards/prometheus/alerts.yml").findValuesAsText("alert"));
  }

  /** {@code config} checks the file against the Compose schema, and needs no engine. */
  @Test
  void composeAcceptsTheFile() throws IOException {
    assertThat(
            Tool.run(
                folder,
                Needs.program("docker-compose"),
                "--file",
                Repository.file(COMPOSE),
                "config",
                "--services"))
        .contains(ROLES);
  }

  @Test
  void imagesArePinnedPortsAreOnLoopbackAndMountedFoldersExist() throws IOException {
    assertThat(services.findValuesAsText("image"))
        .isNotEmpty()
        .allMatch(image -> image.matches(".+:v?\\d+\\.\\d+\\.\\d+"));
    assertThat(listed("ports")).isNotEmpty().allMatch(port -> port.startsWith("127.0.0.1:"));
    assertThat(listed("volumes").filter(volume -> volume.startsWith(".")))
        .isNotEmpty()
        .allSatisfy(volume -> assertThat(Repository.file(volume.split(":")[0])).isDirectory());
    assertThat(Repository.yaml("dashboards/prometheus/prometheus.yml").findValue("targets"))
        .extracting(JsonNode::asText)
        .containsExactlyElementsOf(ROLES.stream().map(role -> role + ":8080").toList());
  }

  private Stream<String> listed(String key) {
    return services.findValues(key).stream().flatMap(JsonNode::valueStream).map(JsonNode::asText);
  }

  @Test
  void theOneBrokerFlushesEveryWrite() {
    assertThat(services.at("/kafka/environment/KAFKA_LOG_FLUSH_INTERVAL_MESSAGES").asText())
        .isEqualTo("1");
  }

  @Test
  void theServicesGiveASelectionAsLocalProcesses() throws IOException {
    String kafka = startKafka();
    Map<String, Program> roles = new LinkedHashMap<>();
    ROLES.forEach(role -> roles.put(role, start(role, kafka)));
    start("feed", kafka);

    Program dashboard = roles.get("dashboard");
    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(dashboard.get("/api/networks/demo/selection").body())
                    .contains("\"status\":\"optimal\""));
    roles.values().forEach(Program::ready);
    await()
        .atMost(Program.PATIENCE)
        .until(() -> roles.get("ingest").metric("sensor_select_broker_disk_bytes") > 0);
    assertThat(dashboard.post("/api/networks/demo/wake", "").body())
        .contains("only answers questions; set SENSOR_SELECT_TOKEN");
    assertThat(
            roles
                .get("ingest")
                .post(
                    "/api/networks/demo/readings",
                    "{\"sensor\": \"s05\", \"time\": \"2020-01-01T00:00:00Z\", \"value\": 1}")
                .statusCode())
        .isEqualTo(200);
  }

  /**
   * systemd itself does not run here, so its command is started with only the folders and ports
   * changed.
   */
  @Test
  void theUnitsCommandStartsTheService() throws IOException {
    String unit =
        Files.readString(Repository.file("config/sensor-select.service")).replace("\\\n", "");
    String command =
        unit.lines().filter(line -> line.startsWith("ExecStart=")).findFirst().orElseThrow();
    int port = Ports.any();
    Object[] words =
        (command
                    .replace("ExecStart=/usr", System.getProperty("java.home"))
                    .replace("$JAVA_OPTS", "-XX:TieredStopAtLevel=1")
                    .replace("/opt/sensor-select", Repository.file("app/target").toString())
                    .replace("/etc/sensor-select", Repository.file("config").toString())
                    .replace("/var/lib/sensor-select", folder.resolve("data").toString())
                + " --broker-port 0 --port "
                + port)
            .split(" +");
    started.push(new Tool(folder, words));
    await()
        .atMost(Program.PATIENCE)
        .ignoreExceptions()
        .until(
            () ->
                Program.send(
                            HttpRequest.newBuilder(
                                URI.create("http://127.0.0.1:" + port + "/health/ready")))
                        .statusCode()
                    == 200);
  }

  /** Runs a service's command with only its addresses and folders changed. */
  private Program start(String service, String kafka) {
    Map<String, String> local =
        Map.of(
            "kafka:19092",
            kafka,
            "0.0.0.0",
            "127.0.0.1",
            "8080",
            "0",
            "/data",
            service,
            "/broker",
            folder.resolve("kafka").toString(),
            "/config/networks.yaml",
            Repository.file("config/networks.yaml").toString());
    Program program =
        Program.start(
            folder,
            Stream.of(services.path(service).path("command").asText().split(" "))
                .map(word -> local.getOrDefault(word, word))
                .toArray());
    started.push(program);
    return program;
  }

  /**
   * Starts the jar's copy of Kafka from the service's environment, as its image would, and returns
   * its address.
   */
  private String startKafka() throws IOException {
    Map<String, String> addresses = new HashMap<>();
    Pattern address = Pattern.compile("(?:kafka|127\\.0\\.0\\.1)?:(\\d+)");
    List<String> settings =
        services
            .at("/kafka/environment")
            .propertyStream()
            .map(
                variable ->
                    variable
                            .getKey()
                            .substring("KAFKA_".length())
                            .toLowerCase(Locale.ROOT)
                            .replace('_', '.')
                        + "="
                        + variable.getValue().asText())
            .map(
                line ->
                    address
                        .matcher(line)
                        .replaceAll(
                            port ->
                                addresses.computeIfAbsent(
                                    port.group(1), unused -> "127.0.0.1:" + Ports.any())))
            .map(line -> line.replace("/var/lib/kafka/data", folder.resolve("kafka").toString()))
            .toList();
    Path file = Files.write(folder.resolve("server.properties"), settings);
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    Path jar = Repository.file("app/target/sensor-select.jar");
    Tool.run(
        folder,
        java,
        "-XX:TieredStopAtLevel=1",
        "-cp",
        jar,
        "kafka.tools.StorageTool",
        "format",
        "--cluster-id=" + Uuid.randomUuid(),
        "--config",
        file);
    started.push(
        new Tool(
            folder, java, "-Xmx1g", "-XX:TieredStopAtLevel=1", "-cp", jar, "kafka.Kafka", file));
    String inside = addresses.get("19092");
    await()
        .atMost(Program.PATIENCE)
        .ignoreExceptions()
        .untilAsserted(
            () -> new Socket("127.0.0.1", URI.create("kafka://" + inside).getPort()).close());
    return inside;
  }
}
