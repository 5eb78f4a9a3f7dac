package io.sensorselect.benchmarks;

import io.sensorselect.app.Main;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/**
 * Processes of {@code serve} that share a settings file. Closing kills them and removes their data.
 */
final class Services implements AutoCloseable {
  private final Path folder = Files.createTempDirectory("sensor-select-benchmark");
  private final List<Process> started = new ArrayList<>();

  Services(String settings) throws IOException {
    Files.writeString(folder.resolve("settings.yaml"), settings);
  }

  Process start(List<String> jvmOptions, Redirect log, Object... flags) throws IOException {
    List<String> command = java(jvmOptions);
    command.addAll(
        List.of("serve", "--config", "settings.yaml", "--data-dir", "data" + started.size()));
    Stream.of(flags).map(String::valueOf).forEach(command::add);
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(log)
            .redirectError(log)
            .start();
    started.add(process);
    return process;
  }

  /** The start of a command line that runs the program on the benchmarks' own class path. */
  static List<String> java(List<String> jvmOptions) {
    List<String> command = new ArrayList<>(List.of(tool("java")));
    command.addAll(jvmOptions);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    return command;
  }

  /** A program of the JDK that runs the benchmarks. */
  static String tool(String name) {
    return Path.of(System.getProperty("java.home"), "bin", name).toString();
  }

  @Override
  public void close() throws IOException {
    started.forEach(process -> process.destroyForcibly().onExit().join());
    Utils.delete(folder.toFile());
  }
}
