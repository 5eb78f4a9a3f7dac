package io.sensorselect.app;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;

/**
 * The names that users' programs may rely on, one on a line. {@code src/test/fixtures/promises.txt}
 * lists those that have been released. A line may be added to it, and never taken away.
 */
public final class Promises {
  private Promises() {}

  /** The released lines of some kinds. */
  public static List<String> released(String... kinds) throws IOException {
    return Files.readAllLines(Path.of("src/test/fixtures/promises.txt")).stream()
        .filter(line -> Stream.of(kinds).anyMatch(kind -> line.startsWith(kind + " ")))
        .toList();
  }

  /** A public class, and its public members and nested classes. */
  static Stream<String> api(Class<?> type) {
    Stream<String> members =
        Stream.of(
                type.getDeclaredConstructors(), type.getDeclaredMethods(), type.getDeclaredFields())
            .<Member>flatMap(Stream::of)
            .filter(member -> Modifier.isPublic(member.getModifiers()) && !member.isSynthetic())
            .map(Promises::signature);
    Stream<String> own =
        Stream.concat(
                Stream.of(type.getName() + " extends " + type.getGenericSuperclass()), members)
            .map(
                line ->
                    "api " + line.replaceAll("\\b(public|final|class) |[a-z.]+\\.(?=[A-Z])", ""));
    Stream<Class<?>> nested =
        Stream.of(type.getDeclaredClasses())
            .filter(inner -> Modifier.isPublic(inner.getModifiers()));
    return Stream.concat(own, nested.flatMap(Promises::api));
  }

  private static String signature(Member member) {
    if (member instanceof Method method) {
      return method.toGenericString();
    }
    return member instanceof Field field
        ? field.getDeclaringClass().getName() + "#" + field.getName()
        : ((Constructor<?>) member).toGenericString();
  }

  /** Every command's flags. */
  static Stream<String> flags(CommandLine root) {
    return root.getSubcommands().entrySet().stream()
        .flatMap(
            command ->
                command.getValue().getCommandSpec().optionsMap().keySet().stream()
                    .map(flag -> "flag " + command.getKey() + " " + flag));
  }

  /**
   * The fields of a message at any depth, and the words that a field with a closed set can hold.
   */
  static Stream<String> fields(String path, Type type) {
    if (type instanceof ParameterizedType container) {
      return Stream.of(container.getActualTypeArguments()).flatMap(item -> fields(path, item));
    }
    Class<?> plain = (Class<?>) type;
    if (plain.isEnum()) {
      return Stream.of(plain.getEnumConstants())
          .map(
              word ->
                  "field "
                      + path
                      + " = "
                      + word.toString().toLowerCase(Locale.ROOT).replace('_', '-'));
    }
    RecordComponent[] components =
        plain.isRecord() ? plain.getRecordComponents() : new RecordComponent[0];
    return Stream.of(components)
        .flatMap(
            component -> {
              if (component.getAccessor().isAnnotationPresent(JsonUnwrapped.class)) {
                return fields(path, component.getGenericType());
              }
              String inner = path + "." + component.getName();
              return Stream.concat(
                  Stream.of("field " + inner), fields(inner, component.getGenericType()));
            });
  }

  /** The operations of an OpenAPI document. */
  static Stream<String> routes(JsonNode document) {
    return document
        .path("paths")
        .propertyStream()
        .flatMap(
            path ->
                path.getValue()
                    .propertyStream()
                    .map(Map.Entry::getKey)
                    .filter(key -> !key.equals("parameters"))
                    .map(
                        method ->
                            "route " + method.toUpperCase(Locale.ROOT) + " " + path.getKey()));
  }

  /** Our own metrics in a Prometheus scrape, each with the names of its labels. */
  public static List<String> metrics(String scrape) {
    return scrape
        .lines()
        .filter(line -> line.startsWith("sensor_select_"))
        .map(
            line ->
                "metric " + line.substring(0, line.lastIndexOf(' ')).replaceAll("=\"[^\"]*\"", ""))
        .distinct()
        .toList();
  }
}
