package io.sensorselect.ingest.live;

import io.sensorselect.core.message.Message;
import io.sensorselect.core.message.Reading;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where readings and rejections are kept. Several threads may use one sink. */
public interface Sink {
  /**
   * Returns once everything is stored, the readings in their order. The others are rejections and
   * notices, each for its own topic. A battery's charge follows the readings of its time.
   *
   * @throws UnavailableException when any of it may not be; the whole call can be repeated
   */
  void store(List<Reading> readings, List<Message> others);

  /** The store cannot be reached just now. */
  final class UnavailableException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public UnavailableException(String message, @Nullable Throwable cause) {
      super(message, cause);
    }
  }
}
