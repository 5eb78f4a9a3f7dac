package io.sensorselect.ingest.format;

import io.sensorselect.ingest.text.Source;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * One kind of file. {@link RecordingFiles} makes one instance for each recording, and gives each
 * file to the first format that recognises it. All files are opened before any is read, so that a
 * format can settle from all its files together what one of them leaves open.
 */
public interface RecordingFormat {
  /** Whether the file is of this kind, judged by its content and never by its name. */
  boolean recognises(Source source);

  /**
   * Examines a file that this format recognises.
   *
   * @return the files into which it was unpacked or converted, which are then recognised in their
   *     turn; none if this format reads it itself
   * @throws UnfitFile when the file holds no readings
   */
  List<Source> open(Source source);

  /** Whether {@link #open} unpacks or converts a file, whose contents may also lie beside it. */
  default boolean converts() {
    return false;
  }

  /** Gives the readings of the opened files to the collector, and tells each file's layout. */
  default void read(BiConsumer<Source, Layout> layouts) {}
}
