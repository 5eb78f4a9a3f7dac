package io.sensorselect.app.cli.live;

import io.sensorselect.app.cli.console.CtrlC;
import io.sensorselect.app.cli.console.SelectionText;
import io.sensorselect.app.service.Service;
import io.sensorselect.app.service.broker.Ports;
import io.sensorselect.app.service.cluster.TopicSetup;
import io.sensorselect.app.settings.ServiceSettings;
import io.sensorselect.app.simulation.DemoFeed;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Role;
import io.sensorselect.core.settings.NetworkSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code demo}: the service, fed by a simulated network. */
@Command(
    name = "demo",
    description = "Runs the service on a simulated network that drifts and loses sensors.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  sensor-select demo",
      "  sensor-select demo --feed-only --bootstrap-server localhost:9092"
    })
public final class DemoCommand implements Callable<Integer> {
  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "Keeps the data here. Default: a temporary folder, removed at the end.")
  private @Nullable Path dataFolder;

  @Option(
      names = "--feed-only",
      description =
          "Only sends the network 'demo' to --bootstrap-server, for a service that runs already.")
  private boolean feedOnly;

  @Mixin private ServiceOptions serviceOptions;
  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    PrintWriter err = spec.commandLine().getErr();
    return CtrlC.guard(
        ctrlC -> {
          if (feedOnly) {
            feed(outsideKafka(), ctrlC::pressed);
          } else if (dataFolder != null) {
            serve(dataFolder, ctrlC, err);
          } else {
            serveInTemporaryFolder(ctrlC, err);
          }
          err.println("Stopped.");
          return ExitCode.OK;
        });
  }

  private KafkaSettings outsideKafka() {
    String servers = serviceOptions.bootstrapServer();
    if (servers == null) {
      throw new BadInputException("--feed-only needs the service's Kafka; give --bootstrap-server");
    }
    var kafka = new KafkaSettings(servers, Map.of(), "demo");
    TopicSetup.ensure(kafka, Service.CLUSTER_PARTITIONS, null);
    return kafka;
  }

  private void serveInTemporaryFolder(CtrlC ctrlC, PrintWriter err) {
    try {
      Path folder = Files.createTempDirectory("sensor-select-demo");
      try {
        serve(folder, ctrlC, err);
      } finally {
        try (Stream<Path> files = Files.walk(folder)) {
          files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void serve(Path folder, CtrlC ctrlC, PrintWriter err) {
    Service.Options options =
        serviceOptions.options(
            folder, EnumSet.allOf(Role.class), () -> Ports.preferring(ServiceOptions.USUAL_PORT));
    NetworkSettings network = DemoFeed.settings();
    err.printf(
        Locale.ROOT,
        "Simulating a network, whose sensors take turns, %d at a time, to tell the most about"
            + " %s.%n",
        network.select(),
        String.join(", ", network.targets()));
    try (var service = new Service(ServiceSettings.of(network), options)) {
      ServiceOptions.announce(service, err);
      feed(
          service.kafka(),
          () -> {
            service.supervise();
            return ctrlC.pressed();
          });
    }
  }

  private void feed(KafkaSettings kafka, BooleanSupplier stop) {
    try (var feed = new DemoFeed(kafka)) {
      while (!stop.getAsBoolean()) {
        feed.step(selection -> SelectionText.print(selection, spec.commandLine().getOut()));
      }
    }
  }
}
