package io.sensorselect.core;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** An enum whose constants users know in lower case with hyphens, in JSON and in metric labels. */
public interface Worded {
  String name();

  @JsonValue
  default String word() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The constant that a user's word names. */
  static <T extends Enum<T> & Worded> T parse(Class<T> type, String text) {
    List<String> words = Stream.of(type.getEnumConstants()).map(Worded::word).toList();
    if (!words.contains(text)) {
      throw new BadInputException(
          Names.quote(text)
              + " is not a choice; give "
              + String.join(", ", words.subList(0, words.size() - 1))
              + " or "
              + words.get(words.size() - 1));
    }
    return type.getEnumConstants()[words.indexOf(text)];
  }
}
