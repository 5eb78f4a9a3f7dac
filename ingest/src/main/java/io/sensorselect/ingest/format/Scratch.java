package io.sensorselect.ingest.format;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.Source;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The temporary files of one recording, which hold what was unpacked or converted. It keeps them
 * within the limits, and deletes them on closing. No name from an archive is ever used as a path.
 */
public final class Scratch implements AutoCloseable {
  private final List<Path> files = new ArrayList<>();
  private long bytes;
  private int members;

  public Path newFile() throws IOException {
    Path file = Files.createTempFile("sensor-select-", ".part");
    file.toFile().deleteOnExit();
    files.add(file);
    return file;
  }

  /** Counts bytes against the limit, before they are written. */
  public void reserve(Source from, long size) {
    if (size < 0 || size > Limits.UNPACKED_BYTES - bytes) {
      throw new BadInputException(
          from.name()
              + ": unpacks to more than the limit of "
              + (Limits.UNPACKED_BYTES >> 30)
              + " GiB for one recording; unpack it or save it as CSV, since plain and gzipped"
              + " tables have no limit");
    }
    bytes += size;
  }

  /** Counts one file of an archive, or one sheet, against the limit. */
  public void reserveFile(Source from) {
    if (++members > Limits.UNPACKED_FILES) {
      throw new BadInputException(
          from.name()
              + ": holds more than the limit of "
              + Numbers.count(Limits.UNPACKED_FILES, "file")
              + " for one recording; unpack it, and give the folder");
    }
  }

  /** The error for a failure that may lie with the file, or with the room for its contents. */
  public static BadInputException failure(Source source, Exception cause) {
    String why = String.valueOf(cause.getMessage()).lines().findFirst().orElse("");
    return new BadInputException(
        source.name()
            + ": cannot be unpacked ("
            + (cause instanceof EOFException ? "it is cut short" : Names.quote(why))
            + "); copy or download it again, and check that "
            + System.getProperty("java.io.tmpdir")
            + " has room",
        cause);
  }

  @Override
  public void close() {
    try {
      for (Path file : files) {
        Files.deleteIfExists(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
