package io.sensorselect.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.kafka.common.utils.Utils;

/** A temporary folder that is removed with all that it holds. */
record Scratch(Path path) implements AutoCloseable {
  static Scratch create() throws IOException {
    return new Scratch(Files.createTempDirectory("sensor-select-benchmark"));
  }

  @Override
  public void close() throws IOException {
    Utils.delete(path.toFile());
  }
}
