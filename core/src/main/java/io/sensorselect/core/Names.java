package io.sensorselect.core;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a sensor id and a network name may look like, and how users' text is shown in a message. */
public final class Names {
  private static final int LONGEST_QUOTE = 60;

  /** Text below this character is composed already, which spares most ids the normaliser. */
  private static final char FIRST_COMBINING_MARK = 0x300;

  private Names() {}

  /**
   * The one spelling of a sensor id, wherever it came from: without blanks at its ends, and with
   * accents composed (Unicode NFC). An id may be any short text without control characters.
   */
  public static String sensor(String written) {
    String id = normalised(written);
    requireLength("sensor id", id);
    for (int i = 0; i < id.length(); i++) {
      if (Character.isISOControl(id.charAt(i))) {
        throw new BadInputException(
            "sensor id " + quote(id) + " holds a control character; remove it");
      }
    }
    return id;
  }

  /** A text as {@link #sensor} spells it, whether or not it is fit to be an id. */
  public static String normalised(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isBlank(text.charAt(from))) {
      from++;
    }
    while (from < to && isBlank(text.charAt(to - 1))) {
      to--;
    }
    String trimmed = text.substring(from, to);
    for (int i = 0; i < trimmed.length(); i++) {
      if (trimmed.charAt(i) >= FIRST_COMBINING_MARK) {
        return Normalizer.normalize(trimmed, Normalizer.Form.NFC);
      }
    }
    return trimmed;
  }

  private static boolean isBlank(char c) {
    return c == ' ' || (c >= 0x80 && Character.isSpaceChar(c));
  }

  /** Returns the name, which must be fit for a URL path, an MQTT topic level and a Kafka key. */
  public static String network(String name) {
    requireLength("network name", name);
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (!Character.isLetterOrDigit(c) && (i == 0 || "._-".indexOf(c) < 0)) {
        throw new BadInputException(
            "network name "
                + quote(name)
                + " is not allowed; start with a letter or a digit, and go on with those, '.', '_'"
                + " or '-'");
      }
    }
    return name;
  }

  /** Users' text in quotes, shortened and on one line. */
  public static String quote(String text) {
    String shown = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
    return "'" + shown.replaceAll("\\p{Cc}", "?") + "'";
  }

  /** A remedy for an unknown word: the known one that it resembles, or else the first few. */
  public static String suggest(String unknown, Collection<String> known) {
    String word = unknown.toLowerCase(Locale.ROOT);
    return known.stream()
        .min(Comparator.comparingInt(other -> distance(word, other.toLowerCase(Locale.ROOT))))
        .filter(
            other ->
                distance(word, other.toLowerCase(Locale.ROOT)) <= Math.max(1, other.length() / 3))
        .map(other -> "did you mean " + quote(other) + "?")
        .orElseGet(() -> "use one of " + sample(known));
  }

  /** The first few of a list of words, and how many more there are. */
  public static String sample(Collection<String> words) {
    int shown = 12;
    String first = words.stream().limit(shown).collect(Collectors.joining(", "));
    return words.size() > shown ? first + " and " + (words.size() - shown) + " more" : first;
  }

  /** The same for users' texts, each in quotes. */
  public static String quotedSample(Collection<String> texts) {
    return sample(texts.stream().map(Names::quote).toList());
  }

  private static void requireLength(String what, String text) {
    if (text.isBlank()) {
      throw new BadInputException("the " + what + " is empty; give one");
    }
    if (text.length() > Limits.ID_LENGTH) {
      throw new BadInputException(
          what
              + " "
              + quote(text)
              + " has "
              + text.length()
              + " characters; the limit is "
              + Limits.ID_LENGTH);
    }
  }

  /** The fewest insertions, deletions and substitutions that turn one word into the other. */
  private static int distance(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 1; i <= Math.min(from.length(), Limits.ID_LENGTH); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= to.length(); j++) {
        int substituted = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(substituted, 1 + Math.min(row[j], row[j - 1]));
      }
    }
    return row[to.length()];
  }
}
