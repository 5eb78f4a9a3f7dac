package io.sensorselect.benchmarks;

import io.sensorselect.app.Main;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** {@code serve} in a process of its own, on the {@code settings.yaml} of a folder. */
final class ServiceProcess {
  private ServiceProcess() {}

  static ProcessBuilder in(Path folder, List<String> jvmOptions, Object... flags) {
    List<String> command = java(jvmOptions);
    command.addAll(List.of("serve", "--config", "settings.yaml"));
    Stream.of(flags).map(String::valueOf).forEach(command::add);
    return new ProcessBuilder(command).directory(folder.toFile());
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
}
