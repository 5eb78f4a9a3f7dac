package io.sensorselect.ingest.live.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.mqtt3.Mqtt3Client;
import com.hivemq.client.mqtt.mqtt3.Mqtt3ClientBuilder;
import com.hivemq.client.mqtt.mqtt3.message.auth.Mqtt3SimpleAuth;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.devices.MqttSettings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.concurrent.Executor;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** A broker's address and credentials, checked and ready to make clients from. */
public final class MqttBroker {
  private static final Pattern URL =
      Pattern.compile("(tcp|mqtt|ssl|mqtts)://([\\w.-]+|\\[[\\p{XDigit}:]+])(?::(\\d{1,5}))?/?");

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
  private final boolean secure;
  private final @Nullable TrustManagerFactory trust;

  /** Refuses settings that could never connect. */
  public static void check(MqttSettings.Broker settings) {
    new MqttBroker(settings).client("check");
  }

  MqttBroker(MqttSettings.Broker settings) {
    this.settings = settings;
    Matcher parts = URL.matcher(settings.url());
    if (!parts.matches() || (parts.start(3) >= 0 && Integer.parseInt(parts.group(3)) > 65_535)) {
      // The value is not shown, because it may hold a password.
      throw new BadInputException(
          "the MQTT url is not allowed; write it like tcp://host:1883 or ssl://host:8883, and give"
              + " username and password as settings of their own");
    }
    host = parts.group(2);
    secure = parts.group(1).equals("ssl") || parts.group(1).equals("mqtts");
    port = parts.start(3) >= 0 ? Integer.parseInt(parts.group(3)) : secure ? 8883 : 1883;
    if (settings.authorities() != null && !secure) {
      throw new BadInputException(
          "ca-file is set, but the url is not encrypted; start it with ssl://");
    }
    trust = settings.authorities() == null ? null : trusting(settings.authorities());
  }

  private static TrustManagerFactory trusting(String pem) {
    try {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (Certificate certificate :
          CertificateFactory.getInstance("X.509")
              .generateCertificates(new ByteArrayInputStream(pem.getBytes(UTF_8)))) {
        store.setCertificateEntry("authority-" + store.size(), certificate);
      }
      if (store.size() == 0) {
        throw new CertificateException("no certificate");
      }
      var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      return trust;
    } catch (GeneralSecurityException | IOException e) {
      throw new BadInputException(
          "ca-file holds no certificate that can be read; give a PEM file, which starts with"
              + " -----BEGIN CERTIFICATE-----",
          e);
    }
  }

  String url() {
    return settings.url();
  }

  /** A client that has not connected yet. */
  Mqtt3Client client(String id) {
    Mqtt3ClientBuilder builder =
        Mqtt3Client.builder()
            .identifier(id)
            .serverHost(host)
            .serverPort(port)
            .executorConfig()
            .nettyExecutor(NETWORK)
            .nettyThreads(1)
            .applyExecutorConfig();
    if (secure) {
      builder = builder.sslConfig().trustManagerFactory(trust).applySslConfig();
    }
    if (settings.username() != null) {
      var login = Mqtt3SimpleAuth.builder().username(settings.username());
      String password = settings.password();
      builder =
          builder.simpleAuth(
              (password == null ? login : login.password(password.getBytes(UTF_8))).build());
    }
    return builder.build();
  }
}
