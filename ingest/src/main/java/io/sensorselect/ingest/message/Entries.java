package io.sensorselect.ingest.message;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.control.Notice;
import io.sensorselect.core.message.Reading;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Takes the entries of a body, a message or a file: array elements or lines, counted from 1. */
public interface Entries {
  /**
   * Whether to go on with an entry.
   *
   * @param field gives the text of its fields and tags by name, and is empty for one it lacks
   */
  default boolean wants(UnaryOperator<String> field) {
    return true;
  }

  /**
   * Takes a reading, or throws a {@link BadInputException} that the caller turns into a refusal.
   */
  void add(int entry, Reading reading);

  /** Takes the charge that a device sent beside its values. A file has no use for it. */
  default void add(Notice.Battery battery) {}

  void refuse(int entry, Supplier<String> input, String why);

  /** Counts an entry that holds no reading and is no mistake, such as one whose value is null. */
  default void skip() {}

  /** Takes a remark on entries that were read, but perhaps not as their sender meant. */
  default void warn(String message) {}
}
