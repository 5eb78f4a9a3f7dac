package io.sensorselect.core.settings;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.type.TypeFactory;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Durations;
import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.Names;
import io.sensorselect.core.Transform;
import io.sensorselect.core.Worded;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A kind of value that a setting can have: how a user's text is read, and how it is stored.
 *
 * @param label the word that stands for such a value in a command's help
 * @param stored the Java type that its stored JSON is read as
 * @param empty what a setting of this type has when it is not given and names no default
 */
public record SettingType<T>(
    String label,
    Form form,
    JavaType stored,
    @Nullable T empty,
    BiFunction<SettingText, @Nullable SettingFiles, T> reader) {
  /** How the value is written. */
  public enum Form {
    SINGLE,
    /** A list in the settings file, and a flag that may be repeated. */
    LIST,
    FILE
  }

  private static final Pattern SHARE_FORM =
      Pattern.compile("(-?\\d*\\.?\\d+)(?: ?(%)| ?/ ?(\\d+))?");

  static final SettingType<Integer> COUNT = single("N", Integer.class, SettingText::integer);
  static final SettingType<Double> NUMBER = single("AMOUNT", Double.class, SettingText::number);
  static final SettingType<Double> SHARE =
      single("SHARE", Double.class, value -> value.as(SettingType::share));

  static final SettingType<Instant> DATE =
      single("DATE", Instant.class, value -> value.as(SettingType::date));

  static final SettingType<String> COLUMN = single("COLUMN", String.class, SettingText::text);
  static final SettingType<Duration> DURATION =
      single("DURATION", Duration.class, value -> value.as(Durations::parse));
  static final SettingType<Double> DISTANCE =
      single("DISTANCE", Double.class, value -> value.as(ConstraintSettings::parseDistance));
  static final SettingType<ValueRange> RANGE =
      single("MIN..MAX", ValueRange.class, SettingType::range);

  static final SettingType<Transform.Kind> TRANSFORM =
      single("none|sqrt|log|angle", Transform.Kind.class, value -> value.as(Transform.Kind::parse));
  static final SettingType<Steer> STEER =
      single(
          "auto|approve|off",
          Steer.class,
          value -> value.as(text -> Worded.parse(Steer.class, text)));

  static final SettingType<List<String>> IDS =
      list(
          "ID,...",
          String.class,
          value -> {
            List<String> ids = value.ids();
            return value.check(() -> ids.stream().map(Names::sensor).toList());
          });

  static final SettingType<List<ConstraintSettings.GroupLimit>> GROUP_LIMITS =
      list(
          "NAME=MIN..MAX",
          ConstraintSettings.GroupLimit.class,
          value ->
              value.items().stream()
                  .map(item -> item.as(ConstraintSettings.GroupLimit::parse))
                  .toList());

  static final SettingType<Map<String, String>> RENAMINGS =
      new SettingType<>(
          "NEW=OLD",
          Form.LIST,
          TypeFactory.defaultInstance().constructMapType(TreeMap.class, String.class, String.class),
          Map.of(),
          (value, files) -> renamings(value));

  static final SettingType<LabelledMatrix> MATRIX =
      file("MATRIX", typeOf(LabelledMatrix.class), null, SettingFiles::matrix);
  static final SettingType<List<SensorInfo>> SENSOR_TABLE =
      file("FILE", listOf(SensorInfo.class), List.of(), SettingFiles::sensorTable);

  static final SettingType<List<SensorInfo>> PLACE_TABLE =
      file("FILE", listOf(SensorInfo.class), List.of(), SettingFiles::placeTable);

  static <T> SettingType<T> single(String label, Class<T> type, Function<SettingText, T> reader) {
    return new SettingType<>(
        label, Form.SINGLE, typeOf(type), null, (value, files) -> reader.apply(value));
  }

  static <T> SettingType<List<T>> list(
      String label, Class<T> item, Function<SettingText, List<T>> reader) {
    return new SettingType<>(
        label, Form.LIST, listOf(item), List.of(), (value, files) -> reader.apply(value));
  }

  static <T> SettingType<T> file(
      String label, JavaType stored, @Nullable T empty, BiFunction<SettingFiles, Path, T> reader) {
    return new SettingType<>(
        label,
        Form.FILE,
        stored,
        empty,
        (value, files) -> {
          Path file = value.path();
          return value.check(() -> reader.apply(requireNonNull(files), file));
        });
  }

  public T read(SettingText value, SettingFiles files) {
    return reader.apply(value, files);
  }

  /** Reads a value that names no file. */
  T readSingle(SettingText value) {
    return reader.apply(value, null);
  }

  private static Map<String, String> renamings(SettingText value) {
    Map<String, String> ids = new TreeMap<>();
    value
        .pairs()
        .forEach(
            (id, old) ->
                ids.put(value.check(() -> Names.sensor(id)), value.check(() -> Names.sensor(old))));
    return ids;
  }

  /** Takes {@code 0.25}, {@code 25%} and {@code 1/4} alike. */
  private static double share(String text) {
    Matcher form = SHARE_FORM.matcher(text.strip());
    if (!form.matches()) {
      throw new BadInputException(
          Names.quote(text) + " is not a share; write it like 0.25, 25% or 1/4");
    }
    String whole = Objects.requireNonNullElse(form.group(3), form.group(2) == null ? "1" : "100");
    return Double.parseDouble(form.group(1)) / Double.parseDouble(whole);
  }

  /** A day stands for its start, in UTC. */
  private static Instant date(String text) {
    try {
      return OffsetDateTime.parse(text.contains("T") ? text.strip() : text.strip() + "T00:00Z")
          .toInstant();
    } catch (DateTimeParseException e) {
      throw new BadInputException(
          Names.quote(text) + " is not a date; write it like 2030-06-01 or 2030-06-01T12:00Z", e);
    }
  }

  /** Takes {@code 0..1000} and {@code [0, 1000]} alike. */
  private static ValueRange range(SettingText value) {
    String text = value.items().stream().map(SettingText::text).collect(Collectors.joining(".."));
    return value.check(() -> ValueRange.parse(text));
  }

  private static JavaType typeOf(Class<?> type) {
    return TypeFactory.defaultInstance().constructType(type);
  }

  private static JavaType listOf(Class<?> item) {
    return TypeFactory.defaultInstance().constructCollectionType(List.class, item);
  }
}
