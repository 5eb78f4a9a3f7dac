package io.sensorselect.app;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** What a test needs from outside. Without it the test is skipped, except in CI, where it fails. */
public final class Needs {
  private Needs() {}

  /** A file or folder under {@code SENSOR_SELECT_DATA}, such as {@code data/matrices/c63.csv}. */
  public static Path data(String relative) {
    String folder = System.getenv("SENSOR_SELECT_DATA");
    return need(
        Optional.ofNullable(folder).map(root -> Path.of(root, relative)).filter(Files::exists),
        relative + " under SENSOR_SELECT_DATA");
  }

  /** A program on the path or in {@code /usr/sbin}. */
  public static Path program(String name) {
    String folders = System.getenv("PATH") + File.pathSeparator + "/usr/sbin";
    return need(
        Stream.of(folders.split(File.pathSeparator))
            .map(folder -> Path.of(folder, name))
            .filter(Files::isExecutable)
            .findFirst(),
        "the program " + name);
  }

  /** A Python that has pandas: the one on the path, or else the system's. */
  public static Path pandas() {
    return need(
        Stream.of(program("python3"), Path.of("/usr/bin/python3"))
            .filter(Needs::hasPandas)
            .findFirst(),
        "Python with pandas");
  }

  private static boolean hasPandas(Path python) {
    try {
      return new ProcessBuilder(python.toString(), "-c", "import pandas")
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start()
              .onExit()
              .join()
              .exitValue()
          == 0;
    } catch (IOException absent) {
      return false;
    }
  }

  private static Path need(Optional<Path> found, String what) {
    assumeTrue(found.isPresent() || Boolean.getBoolean("requireAll"), "needs " + what);
    return found.orElseThrow(() -> new AssertionError("needs " + what));
  }
}
