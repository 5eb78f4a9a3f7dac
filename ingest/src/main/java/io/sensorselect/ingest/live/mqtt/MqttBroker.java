package io.sensorselect.ingest.live.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.MqttClientBuilder;
import com.hivemq.client.mqtt.exceptions.ConnectionClosedException;
import com.hivemq.client.mqtt.mqtt3.Mqtt3Client;
import com.hivemq.client.mqtt.mqtt3.Mqtt3ClientBuilder;
import com.hivemq.client.mqtt.mqtt3.message.auth.Mqtt3SimpleAuth;
import com.hivemq.client.mqtt.mqtt5.Mqtt5Client;
import com.hivemq.client.mqtt.mqtt5.Mqtt5ClientBuilder;
import com.hivemq.client.mqtt.mqtt5.message.auth.Mqtt5SimpleAuth;
import io.netty.handler.codec.http.websocketx.WebSocketHandshakeException;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.devices.MqttSettings;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A broker's address and credentials, checked and ready to make clients from. */
public final class MqttBroker {

  /** Longer than the client's own limits, so that it never connects after we have given up. */
  static final int CONNECT_SECONDS = 90;

  static final int KEEP_ALIVE_SECONDS = 30;

  private static final Pattern URL =
      Pattern.compile(
          "(tcp|mqtt|ssl|mqtts|ws|wss)://([\\w.-]+|\\[[\\p{XDigit}:]+])(?::(\\d{1,5}))?(?:/([\\w$./-]*))?");
  private static final Map<String, Integer> USUAL_PORTS =
      Map.of("ssl", 8883, "mqtts", 8883, "ws", 80, "wss", 443);

  /** A client keeps its network thread while its session lives, so all share one, a daemon. */
  private static final Executor NETWORK =
      task -> {
        Thread thread = new Thread(task, "mqtt-network");
        thread.setDaemon(true);
        thread.start();
      };

  private final MqttSettings.Broker settings;
  private final String host;
  private final int port;

  /** Null unless it is reached over WebSockets. */
  private final @Nullable String path;

  private final @Nullable Encryption encryption;

  /** Refuses settings that could never connect. */
  public static void check(MqttSettings.Broker settings) {
    new MqttBroker(settings).client("check");
  }

  MqttBroker(MqttSettings.Broker settings) {
    this.settings = settings;
    Matcher parts = URL.matcher(settings.url());
    boolean webSocket = settings.url().startsWith("ws");
    if (!parts.matches()
        || (parts.start(3) >= 0 && Integer.parseInt(parts.group(3)) > 65_535)
        || (!webSocket && parts.end(4) > parts.start(4))) {
      // The value is not shown, because it may hold a password.
      throw new BadInputException(
          "the MQTT url is not allowed; write it like tcp://host:1883, ssl://host:8883 or"
              + " wss://host/mqtt, and give username and password as settings of their own");
    }
    host = parts.group(2);
    port =
        parts.start(3) >= 0
            ? Integer.parseInt(parts.group(3))
            : USUAL_PORTS.getOrDefault(parts.group(1), 1883);
    path = webSocket ? Objects.requireNonNullElse(parts.group(4), "") : null;
    boolean secure = Set.of("ssl", "mqtts", "wss").contains(parts.group(1));
    if (!secure && !settings.tls().equals(MqttSettings.Tls.NONE)) {
      throw new BadInputException(
          "ca-file, cert-file or alpn is set, but the url is not encrypted; start it with ssl:// or"
              + " wss://");
    }
    encryption = secure ? new Encryption(settings.tls()) : null;
  }

  String url() {
    return settings.url();
  }

  /** A client of MQTT 3.1.1 that has not connected yet. */
  Mqtt3Client client(String id) {
    Mqtt3ClientBuilder builder = builder(id).useMqttVersion3();
    if (settings.username() != null) {
      var login = Mqtt3SimpleAuth.builder().username(settings.username());
      builder = builder.simpleAuth(password().map(login::password).orElse(login).build());
    }
    return encrypted(builder.build());
  }

  /** The same for MQTT 5. */
  Mqtt5Client client5(String id) {
    Mqtt5ClientBuilder builder = builder(id).useMqttVersion5();
    if (settings.username() != null) {
      var login = Mqtt5SimpleAuth.builder().username(settings.username());
      builder = builder.simpleAuth(password().map(login::password).orElse(login).build());
    }
    return encrypted(builder.build());
  }

  private Optional<byte[]> password() {
    return Optional.ofNullable(settings.password()).map(text -> text.getBytes(UTF_8));
  }

  private MqttClientBuilder builder(String id) {
    MqttClientBuilder builder =
        MqttClient.builder()
            .identifier(id)
            .serverHost(host)
            .serverPort(port)
            .executorConfig()
            .nettyExecutor(NETWORK)
            .nettyThreads(1)
            .applyExecutorConfig();
    if (path != null) {
      builder = builder.webSocketConfig().serverPath(path).applyWebSocketConfig();
    }
    return encryption == null ? builder : builder.sslConfig(encryption.config());
  }

  private <T extends MqttClient> T encrypted(T client) {
    if (encryption != null) {
      encryption.addAlpnTo(client);
    }
    return client;
  }

  /** Waits for a client's answer, and puts its failure into a user's words. */
  static <T> T finish(Future<T> step, int seconds) throws IOException, InterruptedException {
    try {
      return step.get(seconds, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      Throwable failure = Objects.requireNonNullElse(e.getCause(), e);
      throw new IOException(explain(failure), failure);
    } catch (TimeoutException e) {
      throw new IOException("no answer within " + seconds + " s", e);
    }
  }

  private static String explain(Throwable failure) {
    List<Throwable> causes =
        Stream.iterate(failure, Objects::nonNull, Throwable::getCause).toList();
    Optional<String> ofTls = Encryption.explain(causes);
    if (ofTls.isPresent()) {
      return ofTls.get();
    }
    if (causes.stream().anyMatch(WebSocketHandshakeException.class::isInstance)) {
      return "it does not take WebSockets here; check the url's port and path, which is often"
          + " /mqtt";
    }
    if (causes.stream()
        .anyMatch(
            each ->
                each instanceof ConnectionClosedException
                    || each instanceof ClosedChannelException
                    || String.valueOf(each.getMessage()).contains("Connection reset"))) {
      return "it closed the connection; if that repeats, check the url's scheme and port, whether"
          + " it wants a client certificate, and its access rules";
    }
    String words = String.valueOf(causes.get(causes.size() - 1).getMessage());
    return words.contains("SUBACK")
        ? "it refuses the subscription; check its access rules, and leave out $share/ if it does"
            + " not offer that"
        : words.contains("NOT_AUTHORIZED") || words.contains("BAD_USER")
            ? "it does not let us in; check username and password"
            : words;
  }
}
