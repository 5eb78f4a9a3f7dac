package io.sensorselect.core.devices;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sensorselect.core.BadInputException;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One entry under {@code mqtt}: a subscription to readings, a topic for schedules, a topic for
 * alarms, or several of these.
 *
 * @param topic a filter in which the levels <code>{network}</code> and <code>{sensor}</code> each
 *     match one level and name that field
 * @param network the network of messages whose topic and payload name none
 * @param publish the topic of each sensor's schedule, with the same two placeholders
 * @param commands null to publish each schedule as it is, retained
 * @param alarms the topic of each sensor's alarms, with the same placeholders
 */
public record MqttSettings(
    Broker broker,
    ClientId clientId,
    @Nullable String topic,
    @Nullable String network,
    PayloadMapping mapping,
    @Nullable String publish,
    @Nullable CommandSettings commands,
    @Nullable String alarms) {

  /** Whether it publishes for a network. */
  public boolean tells(String name) {
    return publish != null && isFor(name);
  }

  public boolean isFor(String name) {
    return network == null || network.equals(name);
  }

  /** Whether it sends commands, and not retained messages. */
  public boolean sendsCommands() {
    return commands != null && commands.hearing() != CommandSettings.Hearing.RETAINED;
  }

  /**
   * What an encrypted connection needs. The texts are PEM.
   *
   * @param authorities the certificates to trust; null for the JVM's trust store
   * @param certificate our own, and any that lead from it to an authority
   * @param alpn the protocol to ask for in the handshake
   */
  public record Tls(
      @Nullable String authorities,
      @Nullable String certificate,
      @Nullable String key,
      @Nullable String alpn) {

    public static final Tls NONE = new Tls(null, null, null, null);

    public Tls {
      if ((certificate == null) != (key == null)) {
        throw new BadInputException(
            "a client certificate needs both cert-file and key-file; add the other");
      }
    }

    /** Leaves out the key. */
    @Override
    public String toString() {
      return "TLS settings";
    }
  }

  /**
   * How to reach a broker.
   *
   * @param url such as {@code tcp://localhost:1883}
   */
  public record Broker(String url, @Nullable String username, @Nullable String password, Tls tls) {
    public Broker {
      if (password != null && username == null) {
        throw new BadInputException("MQTT has a password but no username; add one");
      }
    }

    /** Leaves out the credentials, and the URL, in which a user may have put some. */
    @Override
    public String toString() {
      return "an MQTT broker";
    }
  }

  /**
   * The name under which a broker keeps a client's messages while it is away.
   *
   * @param name the user's choice; or else the one id that release 0.1.0 gave every process
   * @param chosen whether the user chose it
   */
  public record ClientId(String name, boolean chosen) {
    /** The default for an entry, which {@code key} tells from the other entries of its broker. */
    public static ClientId byDefault(String key) {
      return new ClientId(shortId(key), false);
    }

    /** The id that one process subscribes under. {@code instance} outlives a restart. */
    public String ofSubscriber(String instance) {
      return chosen ? name : shortId(instance + " " + name);
    }

    /** The id that one process publishes under. */
    public String ofPublisher(String instance) {
      return chosen ? name + "-out" : shortId(instance + " " + name + " out");
    }

    /** The id that one process publishes alarms under. */
    public String ofAlarms(String instance) {
      return chosen ? name + "-alarms" : shortId(instance + " " + name + " alarms");
    }

    /** A broker need not take more than 23 characters. */
    private static String shortId(String key) {
      return "sensor-select-"
          + UUID.nameUUIDFromBytes(key.getBytes(UTF_8)).toString().substring(0, 8);
    }
  }
}
