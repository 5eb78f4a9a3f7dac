package io.sensorselect.ingest.live.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.hivemq.client.internal.mqtt.MqttClientConfig;
import com.hivemq.client.internal.mqtt.mqtt3.Mqtt3ClientConfigView;
import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.MqttClientSslConfig;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslContextBuilder;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.devices.MqttSettings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.lang.reflect.Field;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLException;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.jspecify.annotations.Nullable;

/** The TLS of the connections to one broker, and its failures in a user's words. */
final class Encryption {

  private final MqttClientSslConfig config;
  private final @Nullable String alpn;

  /** Refuses files that could never connect. */
  Encryption(MqttSettings.Tls settings) {
    alpn = settings.alpn();
    try {
      config =
          MqttClientSslConfig.builder()
              .trustManagerFactory(
                  settings.authorities() == null ? null : trusting(settings.authorities()))
              .keyManagerFactory(
                  settings.certificate() == null
                      ? null
                      : showing(settings.certificate(), requireNonNull(settings.key())))
              .build();
    } catch (GeneralSecurityException | IOException e) {
      throw new BadInputException(
          "TLS cannot be set up (" + e.getMessage() + "); check ca-file, cert-file and key-file",
          e);
    }
  }

  MqttClientSslConfig config() {
    return config;
  }

  private static TrustManagerFactory trusting(String authorities)
      throws GeneralSecurityException, IOException {
    KeyStore store = emptyStore();
    for (X509Certificate certificate : certificates("ca-file", authorities)) {
      store.setCertificateEntry("authority-" + store.size(), certificate);
    }
    var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(store);
    return trust;
  }

  private static KeyManagerFactory showing(String certificate, String key)
      throws GeneralSecurityException, IOException {
    List<X509Certificate> chain = certificates("cert-file", certificate);
    KeyStore store = emptyStore();
    store.setKeyEntry(
        "client", keyOf(chain.get(0), key), new char[0], chain.toArray(X509Certificate[]::new));
    var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, new char[0]);
    return keys;
  }

  private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    return store;
  }

  /**
   * The client library has no setting for ALPN. It keeps the TLS context that it makes, so it is
   * handed one beforehand, through its internal classes. {@code BrokerAccessIT} fails if an upgrade
   * moves those.
   */
  void addAlpnTo(MqttClient client) {
    if (alpn == null) {
      return;
    }
    try {
      Object inner = client.getConfig();
      if (inner instanceof Mqtt3ClientConfigView) {
        Field delegate = Mqtt3ClientConfigView.class.getDeclaredField("delegate");
        delegate.setAccessible(true);
        inner = delegate.get(inner);
      }
      ((MqttClientConfig) inner)
          .setCurrentSslContext(
              SslContextBuilder.forClient()
                  .trustManager(config.getTrustManagerFactory().orElse(null))
                  .keyManager(config.getKeyManagerFactory().orElse(null))
                  .applicationProtocolConfig(
                      new ApplicationProtocolConfig(
                          ApplicationProtocolConfig.Protocol.ALPN,
                          ApplicationProtocolConfig.SelectorFailureBehavior.NO_ADVERTISE,
                          ApplicationProtocolConfig.SelectedListenerFailureBehavior.ACCEPT,
                          alpn))
                  .build());
    } catch (ReflectiveOperationException | SSLException e) {
      throw new IllegalStateException("the MQTT client cannot be given ALPN", e);
    }
  }

  private static List<X509Certificate> certificates(String setting, String pem) {
    try {
      List<X509Certificate> all =
          CertificateFactory.getInstance("X.509")
              .generateCertificates(new ByteArrayInputStream(pem.getBytes(UTF_8)))
              .stream()
              .map(X509Certificate.class::cast)
              .toList();
      if (all.isEmpty()) {
        throw new CertificateException("no certificate");
      }
      return all;
    } catch (CertificateException e) {
      throw new BadInputException(
          setting
              + " holds no certificate that can be read; give a PEM file, which starts with"
              + " -----BEGIN CERTIFICATE-----",
          e);
    }
  }

  private static PrivateKey keyOf(X509Certificate certificate, String pem) {
    String unreadable =
        "key-file holds no private key that can be read; give a PEM file without a password, as"
            + " 'openssl pkey' writes it";
    try (var parser = new PEMParser(new StringReader(pem))) {
      for (Object item = parser.readObject(); item != null; item = parser.readObject()) {
        if ((item instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : item)
            instanceof PrivateKeyInfo info) {
          return requirePair(new JcaPEMKeyConverter().getPrivateKey(info), certificate);
        }
      }
    } catch (IOException | IllegalStateException | IllegalArgumentException e) {
      throw new BadInputException(unreadable, e);
    }
    throw new BadInputException(unreadable);
  }

  /** A broker would only close the connection, and give no reason. */
  private static PrivateKey requirePair(PrivateKey key, X509Certificate certificate) {
    try {
      Signature signature =
          Signature.getInstance(
              Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA")
                  .getOrDefault(key.getAlgorithm(), key.getAlgorithm()));
      signature.initSign(key);
      byte[] signed = signature.sign();
      signature.initVerify(certificate.getPublicKey());
      if (!signature.verify(signed)) {
        throw new GeneralSecurityException("another key");
      }
      return key;
    } catch (GeneralSecurityException e) {
      throw new BadInputException(
          "key-file is not the key of cert-file; give the pair that was issued together", e);
    }
  }

  /** What went wrong and its remedy, if it was TLS that failed. */
  static Optional<String> explain(List<Throwable> causes) {
    if (causes.stream().anyMatch(CertificateException.class::isInstance)) {
      return Optional.of(
          "its certificate is not trusted, has expired, or is for another host; check ca-file, and"
              + " that the url has the name in the certificate");
    }
    if (causes.stream().anyMatch(NotSslRecordException.class::isInstance)) {
      return Optional.of(
          "it does not speak TLS on this port; check the port, or start the url with tcp:// or"
              + " ws://");
    }
    return causes.stream()
        .filter(SSLException.class::isInstance)
        .findFirst()
        .map(
            failure -> {
              Matcher alert =
                  Pattern.compile("alert: (\\w+)").matcher(String.valueOf(failure.getMessage()));
              return "it ended the TLS handshake"
                  + (alert.find() ? " (" + alert.group(1).replace('_', ' ') + ")" : "")
                  + "; check that this is its port for TLS, and whether it wants a client"
                  + " certificate (cert-file, key-file) or alpn";
            });
  }
}
