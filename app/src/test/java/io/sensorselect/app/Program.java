package io.sensorselect.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.sensorselect.app.service.http.Access;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.Selection;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The packaged jar as a real process, with its output in files. Closing it kills it. */
public final class Program implements AutoCloseable {
  /**
   * Generous, since it only ever runs out when something is wrong. A long test at low priority may
   * need more: {@code -Dpatience=SECONDS}.
   */
  public static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("patience", 120));

  private static final Path JAR = Path.of("target", "sensor-select.jar").toAbsolutePath();
  private static final Pattern ANNOUNCEMENT =
      Pattern.compile("Listening on (\\S+) with Kafka at (\\S+)\\. ");
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final Process process;
  private final Path out;
  private final Path err;

  private Program(Path folder, Map<String, String> environment, String option, Object... arguments)
      throws IOException {
    out = Files.createTempFile(folder, "out", ".txt");
    err = Files.createTempFile(folder, "err", ".txt");
    // The quick compiler alone halves the cost of a start.
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx1g",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Xlog:cds*=off",
                option,
                "-jar",
                JAR.toString()));
    Stream.of(arguments).map(String::valueOf).forEach(command::add);
    var builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().remove(Access.TOKEN_VARIABLE);
    builder.environment().putAll(environment);
    process = builder.start();
  }

  /** Starts a command in a folder, and does not wait. */
  public static Program start(Path folder, Object... arguments) {
    return start(folder, Map.of(), arguments);
  }

  /** The same, with more environment variables. */
  public static Program start(Path folder, Map<String, String> environment, Object... arguments) {
    try {
      return new Program(folder, environment, "-XX:SharedArchiveFile=" + classes(), arguments);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Starts {@code serve} on the folder's {@code settings.yaml}, with its own broker and free ports.
   */
  public static Program serve(Path folder, Object... flags) {
    Stream<Object> usual =
        Stream.of("serve", "--config", "settings.yaml", "--port", 0, "--broker-port", 0);
    return start(folder, Stream.concat(usual, Stream.of(flags)).toArray());
  }

  /**
   * An archive of the classes that the service loads, which saves a third of each start. The first
   * test JVM to need it after a build makes it, from a run of the demo.
   */
  private static synchronized Path classes() throws IOException {
    Path folder = Files.createDirectories(JAR.resolveSibling("test-class-archive"));
    Path archive = folder.resolve("classes.jsa");
    try (var lock = FileChannel.open(folder.resolve("lock"), CREATE, WRITE)) {
      lock.lock();
      if (archive.toFile().lastModified() < JAR.toFile().lastModified()) {
        Files.deleteIfExists(archive);
        String option = "-XX:ArchiveClassesAtExit=" + archive;
        try (var demo =
            new Program(folder, Map.of(), option, "demo", "--port", 0, "--broker-port", 0)) {
          demo.awaitSelection("demo", any -> true);
          demo.stop();
        }
      }
    }
    return archive;
  }

  /** The URL of {@code serve} or {@code demo}, once it listens. */
  public String url() {
    return announcement().group(1);
  }

  /** The Kafka of {@code serve} or {@code demo}, once it listens. */
  public String bootstrapServers() {
    return announcement().group(2);
  }

  /** Waits until the service says that it is ready. */
  public Program ready() {
    await()
        .atMost(PATIENCE)
        .untilAsserted(
            () -> assertThat(get("/health/ready").body()).as(this::err).contains("\"ready\""));
    return this;
  }

  public HttpResponse<String> get(String path) {
    return send(request(path));
  }

  public HttpResponse<String> post(String path, String body) {
    return send(request(path).POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  public HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create(url() + path)).timeout(PATIENCE);
  }

  public static HttpResponse<String> send(HttpRequest.Builder request) {
    return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString()).join();
  }

  /** Waits until a network's latest selection passes the test. */
  public Selection awaitSelection(String network, Predicate<Selection> test) {
    return await()
        .atMost(PATIENCE)
        .until(
            () ->
                Optional.of(get("/api/networks/" + network + "/selection"))
                    .filter(response -> response.statusCode() == 200)
                    .map(response -> Json.read(response.body().getBytes(UTF_8), Selection.class))
                    .filter(test),
            Optional::isPresent)
        .orElseThrow();
  }

  /** The sum of the series on {@code /metrics} whose lines start so. */
  public double metric(String start) {
    return get("/metrics")
        .body()
        .lines()
        .filter(line -> line.startsWith(start))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
        .sum();
  }

  public String out() {
    return read(out);
  }

  public String err() {
    return read(err);
  }

  /** Waits for the end. */
  public int exitCode() {
    return process.onExit().orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join().exitValue();
  }

  /** Asks it to stop, which the JVM treats as it does Ctrl-C, and returns its exit code. */
  public int stop() {
    process.destroy();
    return exitCode();
  }

  /** Sends SIGHUP. */
  public void hangUp() throws IOException {
    Process kill = new ProcessBuilder("sh", "-c", "kill -HUP " + process.pid()).start();
    assertThat(kill.onExit().join().exitValue()).isZero();
  }

  /** SIGKILL. */
  @Override
  public void close() {
    process.destroyForcibly();
    exitCode();
  }

  private Matcher announcement() {
    if (!ANNOUNCEMENT.matcher(err()).find()) {
      await()
          .atMost(PATIENCE)
          .until(() -> !process.isAlive() || ANNOUNCEMENT.matcher(err()).find());
    }
    Matcher found = ANNOUNCEMENT.matcher(err());
    assertThat(found.find()).as(this::err).isTrue();
    return found;
  }

  private static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
