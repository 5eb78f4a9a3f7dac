package io.sensorselect.ingest.live;

import java.util.Optional;

/** Knows which sensors have sent a reading. */
@FunctionalInterface
public interface HeardSensors {
  /**
   * The complaint about an id that a network has not heard; empty if it has.
   *
   * @throws Sink.UnavailableException when it cannot be told
   */
  Optional<String> unknown(String network, String sensor);

  /**
   * The same for a device, which may also go by its station's name or by the start of its sensors'
   * ids.
   */
  default Optional<String> unknownDevice(String network, String device) {
    return unknown(network, device);
  }
}
