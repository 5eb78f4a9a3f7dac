package io.sensorselect.benchmarks;

import io.sensorselect.app.service.broker.Ports;
import io.sensorselect.app.simulation.SimulatedNetwork;
import io.sensorselect.core.message.Json;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What the whole service costs on a gateway while nothing arrives. One simulated network of 12
 * sensors is fed until it has a selection, and left to settle. Then the process is measured over
 * five minutes. The figures come from Linux's {@code /proc}.
 */
final class IdleStudy {
  private static final Duration SETTLING = Duration.ofMinutes(2);
  private static final Duration MEASURED = Duration.ofMinutes(5);
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final String SETTINGS =
      "networks: {net: {targets: [s01], select: 3, step: 1h, warm-up: 2d}}";

  /** The option with which the {@code sensor-select} script starts {@code serve}. */
  private static final List<String> SCRIPT = List.of("-XX:-UsePerfData");

  /** The options that docs/operator/operations.md gives for a small machine. */
  private static final List<String> SMALL =
      List.of("-Xmx128m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  /** The totals of a process so far. */
  private record Usage(long nanos, Duration cpu, long writtenBytes) {
    static Usage of(Process process) throws IOException {
      return new Usage(
          System.nanoTime(),
          process.info().totalCpuDuration().orElseThrow(),
          figure(process, "io", "write_bytes"));
    }
  }

  /** A service that has started and been fed. */
  private record Idler(String options, Process process, double startSeconds) {}

  private IdleStudy() {}

  /** The processes start one after the other, and then idle side by side. */
  static void run(PrintStream out) throws Exception {
    if (Files.notExists(Path.of("/proc/self/io"))) {
      out.println("Skipped: this needs Linux.");
      return;
    }
    try (var services = new Services(SETTINGS)) {
      List<Idler> idlers = List.of(start(services, List.of()), start(services, SMALL));
      Thread.sleep(SETTLING.toMillis());
      measure(idlers, out);
    }
  }

  private static Idler start(Services services, List<String> options)
      throws IOException, InterruptedException {
    int port = Ports.any();
    long start = System.nanoTime();
    Process process =
        services.start(
            Stream.concat(SCRIPT.stream(), options.stream()).toList(),
            ProcessBuilder.Redirect.DISCARD,
            "--port",
            port,
            "--broker-port",
            0);
    awaitOk(request(port, "/health/ready"));
    double seconds = (System.nanoTime() - start) / 1e9;
    String readings =
        new SimulatedNetwork("net", 12, 1)
            .next(240).stream().map(Json::text).collect(Collectors.joining("\n"));
    awaitOk(
        request(port, "/api/networks/net/readings")
            .POST(HttpRequest.BodyPublishers.ofString(readings)));
    awaitOk(request(port, "/api/networks/net/selection"));
    return new Idler(
        options.isEmpty() ? "none" : "`" + String.join(" ", options) + "`", process, seconds);
  }

  private static void measure(List<Idler> idlers, PrintStream out)
      throws IOException, InterruptedException {
    List<Usage> before = new ArrayList<>();
    for (Idler idler : idlers) {
      before.add(Usage.of(idler.process()));
    }
    Thread.sleep(MEASURED.toMillis());
    var table =
        new Table(
            out,
            "JVM options",
            "% of a core",
            "MB written a day",
            "resident MB",
            "threads",
            "seconds to ready");
    for (int i = 0; i < idlers.size(); i++) {
      Idler idler = idlers.get(i);
      Usage first = before.get(i);
      Usage last = Usage.of(idler.process());
      double nanos = (double) (last.nanos() - first.nanos());
      table.row(
          idler.options(),
          Table.decimal(100 * last.cpu().minus(first.cpu()).toNanos() / nanos, 1),
          Table.decimal(
              (last.writtenBytes() - first.writtenBytes())
                  / 1e6
                  * Duration.ofDays(1).toNanos()
                  / nanos,
              0),
          figure(idler.process(), "status", "VmRSS") * 1024 / 1_000_000,
          figure(idler.process(), "status", "Threads"),
          Table.decimal(idler.startSeconds(), 1));
    }
  }

  /** The number on a line {@code NAME: NUMBER} in one of a process's files. */
  private static long figure(Process process, String file, String name) throws IOException {
    return Files.readAllLines(Path.of("/proc", String.valueOf(process.pid()), file)).stream()
        .filter(line -> line.startsWith(name + ":"))
        .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
        .sum();
  }

  private static HttpRequest.Builder request(int port, String path) {
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path)).timeout(PATIENCE);
  }

  private static void awaitOk(HttpRequest.Builder request) throws InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (status(request.build()) != 200) {
      if (System.nanoTime() - deadline > 0) {
        throw new IllegalStateException("the service does not answer " + request.build());
      }
      Thread.sleep(50);
    }
  }

  /** Zero while nothing listens. */
  private static int status(HttpRequest request) throws InterruptedException {
    try {
      return HTTP.send(request, HttpResponse.BodyHandlers.discarding()).statusCode();
    } catch (IOException e) {
      return 0;
    }
  }
}
