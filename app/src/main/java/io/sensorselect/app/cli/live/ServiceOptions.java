package io.sensorselect.app.cli.live;

import io.sensorselect.app.service.Service;
import io.sensorselect.app.service.broker.DiskLimit;
import io.sensorselect.app.service.http.Access;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.kafka.Role;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say where a service listens and where its Kafka is. */
final class ServiceOptions {
  static final int USUAL_PORT = 8080;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The HTTP port; 0 for any free one. Default: 8080.")
  private @Nullable Integer port;

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description =
          "The address to listen on. Beyond loopback, set "
              + Access.TOKEN_VARIABLE
              + " or pass --no-auth. Default: 127.0.0.1.")
  private String host = "127.0.0.1";

  @Option(
      names = "--no-auth",
      description = "Lets anyone who can reach the address in, without a token.")
  private boolean noAuth;

  @Option(
      names = "--bootstrap-server",
      paramLabel = "HOST:PORT",
      description = "An existing Kafka cluster. Default: a broker inside this process.")
  private @Nullable String bootstrapServer;

  @Option(
      names = "--broker-port",
      paramLabel = "N",
      description =
          "That inside broker's port, on loopback. Default: 9092, or any if that is taken.")
  private @Nullable Integer brokerPort;

  @Option(
      names = "--broker-disk",
      paramLabel = "GIB",
      description = "The most disk that the inside broker takes, in GiB. Default: 8.")
  private @Nullable Double brokerDisk;

  @Option(
      names = "--broker-folder",
      paramLabel = "DIR",
      description =
          "The log folder of a single outside broker, to which --broker-disk then applies. It is"
              + " only read.")
  private @Nullable Path brokerFolder;

  @Nullable String bootstrapServer() {
    return bootstrapServer;
  }

  Service.Options options(Path dataFolder, Set<Role> roles, IntSupplier defaultPort) {
    if (brokerPort != null && (bootstrapServer != null || brokerPort < 0 || brokerPort > 65_535)) {
      throw new BadInputException(
          "--broker-port takes a port up to 65535, and does not go with --bootstrap-server");
    }
    long diskBytes =
        brokerDisk == null ? Service.Broker.USUAL_DISK_BYTES : (long) (brokerDisk * (1 << 30));
    if (brokerDisk != null
        && ((bootstrapServer != null && brokerFolder == null)
            || diskBytes < DiskLimit.LEAST_BYTES)) {
      throw new BadInputException(
          "--broker-disk takes a size in GiB, 0.5 or more, and does not go with --bootstrap-server"
              + " unless --broker-folder is given");
    }
    if (brokerFolder != null && (bootstrapServer == null || !Files.isDirectory(brokerFolder))) {
      throw new BadInputException(
          "--broker-folder takes the log folder of the broker that --bootstrap-server names; check "
              + brokerFolder);
    }
    var access =
        new Access(
            host,
            port == null ? defaultPort.getAsInt() : port,
            System.getenv(Access.TOKEN_VARIABLE),
            noAuth);
    return new Service.Options(
        dataFolder,
        access,
        roles,
        bootstrapServer,
        new Service.Broker(brokerPort, diskBytes, brokerFolder));
  }

  static void announce(Service service, PrintWriter err) {
    err.println(
        "Listening on "
            + service.url()
            + " with Kafka at "
            + service.kafka().bootstrapServers()
            + ". Ctrl-C stops it.");
  }
}
