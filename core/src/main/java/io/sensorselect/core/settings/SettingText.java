package io.sensorselect.core.settings;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

/** What a user wrote for one setting, in the settings file or after a flag. */
public interface SettingText {
  /** The setting's name as the user wrote it. */
  String name();

  /** The one value. */
  String text();

  /** The items of a list, or the values of a repeated flag. */
  List<? extends SettingText> items();

  /** The sensor ids of a list, or of a text with commas. */
  List<String> ids();

  /** The text as a file's name. */
  Path path();

  /** Runs something that may refuse this value, and puts the place in front of its complaint. */
  default <T> T check(Supplier<T> action) {
    try {
      return action.get();
    } catch (BadInputException e) {
      throw error(name() + ": " + e.getMessage());
    }
  }

  /** An error with the file and the line in front, where the text has them. */
  default BadInputException error(String message) {
    return new BadInputException(message);
  }

  default <T> T as(Function<String, T> parser) {
    String text = text();
    return check(() -> parser.apply(text));
  }

  /** The items, each written as {@code NAME=VALUE}. */
  default Map<String, String> pairs() {
    Map<String, String> pairs = new LinkedHashMap<>();
    for (SettingText item : items()) {
      String[] sides = item.text().split("=", 2);
      if (sides.length < 2 || pairs.put(sides[0], sides[1]) != null) {
        throw error(
            name()
                + " has "
                + Names.quote(item.text())
                + "; write it like new=old, with each name once");
      }
    }
    return pairs;
  }

  default int integer() {
    try {
      return Integer.parseInt(text());
    } catch (NumberFormatException e) {
      throw error(name() + " is " + Names.quote(text()) + "; give a whole number");
    }
  }

  default double number() {
    try {
      return new BigDecimal(text()).doubleValue();
    } catch (NumberFormatException e) {
      throw error(
          name() + " is " + Names.quote(text()) + "; give a number, with a point for decimals");
    }
  }
}
