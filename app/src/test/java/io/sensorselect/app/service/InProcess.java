package io.sensorselect.app.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.sensorselect.app.Program;
import io.sensorselect.app.Simulated;
import io.sensorselect.app.TopicReader;
import io.sensorselect.app.service.http.Access;
import io.sensorselect.app.settings.SettingsWatch;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Role;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The service inside the test's own process, with what it logs. It starts several times as fast as
 * the jar, which suits tests of many starts.
 */
public final class InProcess implements AutoCloseable {
  private final ListAppender<ILoggingEvent> log = new ListAppender<>();
  private final ch.qos.logback.classic.Logger ours =
      (ch.qos.logback.classic.Logger) LoggerFactory.getLogger("io.sensorselect");
  private final Service service;

  /**
   * Starts every role.
   *
   * @param kafka null for a broker in the data folder
   */
  public InProcess(Path settings, Path dataFolder, @Nullable String kafka) {
    this(settings, dataFolder, kafka, Service.Broker.USUAL_DISK_BYTES);
  }

  /** The same with a limit on the broker's folder. */
  public InProcess(Path settings, Path dataFolder, @Nullable String kafka, long diskBytes) {
    this(settings, dataFolder, kafka, diskBytes, EnumSet.allOf(Role.class));
  }

  /** Starts some roles. */
  public InProcess(
      Path settings, Path dataFolder, @Nullable String kafka, long diskBytes, Set<Role> roles) {
    var options =
        new Service.Options(
            dataFolder,
            new Access("127.0.0.1", 0, null, false),
            roles,
            kafka,
            new Service.Broker(0, diskBytes, null));
    log.start();
    ours.addAppender(log);
    try {
      service = new Service(new SettingsWatch(settings, Map.of(), warning -> {}).read(), options);
    } catch (RuntimeException e) {
      ours.detachAppender(log);
      throw e;
    }
  }

  /** Waits until the service says that it is ready. */
  public InProcess ready() {
    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(() -> assertThat(get("/health/ready")).as(this::log).contains("\"ready\""));
    return this;
  }

  public KafkaSettings kafka() {
    return service.kafka();
  }

  public String get(String path) {
    return Program.send(request(path)).body();
  }

  /** Sends readings of one network, which must be acknowledged. */
  public void send(List<Reading> readings) {
    assertThat(post(readings).statusCode()).isEqualTo(200);
  }

  public HttpResponse<String> post(List<Reading> readings) {
    HttpRequest.Builder post =
        request("/api/networks/" + readings.get(0).network() + "/readings")
            .POST(HttpRequest.BodyPublishers.ofString(Simulated.jsonLines(readings)));
    return Program.send(post);
  }

  public HttpResponse<String> post(String path) {
    return Program.send(request(path).POST(HttpRequest.BodyPublishers.noBody()));
  }

  /** Waits until a message of the topic passes the test, and returns the newest. */
  public <T extends Message> T latest(String topic, Class<T> type, Predicate<T> test) {
    try (var reader = new TopicReader<>(kafka().bootstrapServers(), topic, type)) {
      List<T> all = reader.until(test);
      return all.get(all.size() - 1);
    }
  }

  public String log() {
    synchronized (log) {
      return log.list.stream()
          .map(ILoggingEvent::getFormattedMessage)
          .collect(Collectors.joining("\n"));
    }
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create(service.url() + path)).timeout(Program.PATIENCE);
  }

  @Override
  public void close() {
    service.close();
    ours.detachAppender(log);
  }
}
