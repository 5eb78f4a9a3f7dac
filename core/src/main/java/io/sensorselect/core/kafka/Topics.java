package io.sensorselect.core.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sensorselect.core.control.Commands;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.control.Order;
import io.sensorselect.core.control.Plan;
import io.sensorselect.core.message.Alarm;
import io.sensorselect.core.message.Estimate;
import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Reading;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Selection;
import io.sensorselect.core.message.Snapshot;
import java.util.Map;
import org.apache.kafka.common.utils.Utils;

/**
 * The topic names. Every record is keyed by its network, so one network is one partition's work.
 */
public final class Topics {
  /** {@link Reading}s, and the few {@link Notice}s that must keep their order among them. */
  public static final String READINGS = "sensor-select.readings";

  /** {@link Snapshot}s; compacted. */
  public static final String COVARIANCES = "sensor-select.covariances";

  /** {@link Selection}s; compacted only once they are old, so that a history remains. */
  public static final String SELECTIONS = "sensor-select.selections";

  /** {@link Plan}s; compacted. */
  public static final String PLANS = "sensor-select.plans";

  /** {@link Order}s; kept for good. */
  public static final String ORDERS = "sensor-select.orders";

  /** {@link Commands}; compacted. */
  public static final String COMMANDS = "sensor-select.commands";

  /** {@link Estimate}s, one for each frame. */
  public static final String ESTIMATES = "sensor-select.estimates";

  /** {@link Alarm}s, as they are raised and cleared. */
  public static final String ALARMS = "sensor-select.alarms";

  /** {@link NetworkStatus}es; compacted. */
  public static final String STATUS = "sensor-select.status";

  /** {@link Rejection}s. */
  public static final String REJECTED = "sensor-select.rejected";

  /**
   * An empty header on a record of {@link #READINGS}: ingest found its network in the settings, so
   * an estimator that does not should wait for its own settings to catch up.
   */
  public static final String KNOWN_NETWORK_HEADER = "known";

  private static final Map<Class<?>, String> BY_TYPE =
      Map.of(
          Reading.class,
          READINGS,
          Plan.class,
          PLANS,
          Order.class,
          ORDERS,
          Commands.class,
          COMMANDS,
          Snapshot.class,
          COVARIANCES,
          Selection.class,
          SELECTIONS,
          Estimate.class,
          ESTIMATES,
          Alarm.class,
          ALARMS,
          NetworkStatus.class,
          STATUS,
          Rejection.class,
          REJECTED);

  private Topics() {}

  /** The topic that a message belongs on. */
  public static String of(Message message) {
    return message instanceof Notice ? READINGS : requireNonNull(BY_TYPE.get(message.getClass()));
  }

  /** A network's partition. It is the one that Kafka's Java producer picks for that key. */
  public static int partitionOf(String network, int partitions) {
    return Utils.toPositive(Utils.murmur2(network.getBytes(UTF_8))) % partitions;
  }
}
