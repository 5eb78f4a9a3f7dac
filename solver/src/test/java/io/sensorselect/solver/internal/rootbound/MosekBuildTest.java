package io.sensorselect.solver.internal.rootbound;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles the module as the profile {@code mosek} does, with a stand-in for MOSEK's jar. It runs
 * nothing.
 */
class MosekBuildTest {

  @TempDir private Path folder;

  @Test
  void theAdapterCompilesInsideTheModule() throws IOException {
    String standIn = folder.resolve("stand-in").toString();
    assertThat(compile(List.of("-d", standIn), "src/test/mosek-stand-in")).isEmpty();
    String libraries =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(jar -> jar.matches(".*(ejml-|ojalgo-|jspecify-).*"))
            .collect(Collectors.joining(File.pathSeparator));
    List<String> options =
        new ArrayList<>(
            List.of("-d", folder.toString(), "-proc:none", "-p", libraries, "-cp", standIn));
    Pattern.compile("<arg>(.*)</arg>")
        .matcher(Files.readString(Path.of("pom.xml")))
        .results()
        .forEach(flag -> options.add(flag.group(1)));
    assertThat(compile(options, "src/main/java", "src/mosek/java")).isEmpty();
    assertThat(folder.resolve("io/sensorselect/solver/internal/rootbound/MosekSdp.class")).exists();
  }

  /** Returns what the compiler printed. */
  private static String compile(List<String> options, String... roots) throws IOException {
    List<String> arguments = new ArrayList<>(List.of("-encoding", "UTF-8"));
    arguments.addAll(options);
    for (String root : roots) {
      try (Stream<Path> files = Files.walk(Path.of(root))) {
        files.map(Path::toString).filter(name -> name.endsWith(".java")).forEach(arguments::add);
      }
    }
    var printed = new StringWriter();
    var out = new PrintWriter(printed);
    ToolProvider.findFirst("javac").orElseThrow().run(out, out, arguments.toArray(String[]::new));
    return printed.toString();
  }
}
