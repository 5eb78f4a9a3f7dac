package io.sensorselect.ingest.live.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.devices.CommandSettings;
import io.sensorselect.core.devices.Template;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A topic of the settings, in which a level can stand for the network or for the sensor. */
public final class TopicPattern {
  private static final String NETWORK = "{network}";
  private static final String SENSOR = "{sensor}";
  private static final Pattern SHARED = Pattern.compile("^\\$share/[^/+#]+/");
  private static final Pattern RESERVED = Pattern.compile("[{}+#\\p{Cc}]");
  private static final int LONGEST = 1_000;

  private final String text;
  private final List<String> levels;

  private TopicPattern(String text) {
    this.text = text;
    levels = List.of(SHARED.matcher(text).replaceFirst("").split("/", -1));
  }

  /** A pattern to subscribe to. It may have wildcards. */
  public static TopicPattern ofFilter(String text) {
    var pattern = new TopicPattern(text);
    List<String> levels = pattern.levels;
    int last = levels.size() - 1;
    if (!pattern.hasOnly(
        levels.get(last).equals("#") ? levels.subList(0, last) : levels,
        Set.of(NETWORK, SENSOR, "+"))) {
      throw new BadInputException(
          "MQTT topic "
              + Names.quote(text)
              + " is not a pattern; a level is plain text, {network}, {sensor}, + or a last #");
    }
    return pattern;
  }

  /**
   * A pattern to publish to. It gives each sensor a topic of its own, unless every command names
   * the sensor.
   */
  public static TopicPattern ofDestination(String text, @Nullable CommandSettings commands) {
    boolean named =
        commands != null
            && commands.hearing() != CommandSettings.Hearing.RETAINED
            && commands.payloads().stream().allMatch(Template::namesSensor);
    var pattern = new TopicPattern(text);
    if (!pattern.hasOnly(pattern.levels, Set.of(NETWORK, SENSOR))
        || !(named || pattern.levels.contains(SENSOR))
        || text.startsWith("$")) {
      throw new BadInputException(
          "cannot publish to "
              + Names.quote(text)
              + "; write it like air/{sensor}/schedule, where a level is plain text, {network} or"
              + " {sensor}");
    }
    return pattern;
  }

  private boolean hasOnly(List<String> some, Set<String> special) {
    return !text.isEmpty()
        && text.length() <= LONGEST
        && some.stream()
            .allMatch(level -> special.contains(level) || !RESERVED.matcher(level).find());
  }

  public boolean namesNetwork() {
    return levels.contains(NETWORK);
  }

  String filter() {
    return text.replace(NETWORK, "+").replace(SENSOR, "+");
  }

  boolean matches(List<String> topic) {
    for (int i = 0; i < levels.size(); i++) {
      String level = levels.get(i);
      if (level.equals("#")) {
        return true;
      }
      if (i >= topic.size()
          || !(level.equals(topic.get(i)) || level.equals("+") || level.startsWith("{"))) {
        return false;
      }
    }
    return topic.size() == levels.size();
  }

  /** The network in the levels of a topic that matches. */
  Optional<String> network(List<String> topic) {
    return namesNetwork() ? Optional.of(topic.get(levels.indexOf(NETWORK))) : Optional.empty();
  }

  /** The sensor in the levels of a topic that matches. Several levels are joined with slashes. */
  Optional<String> sensor(List<String> topic) {
    return IntStream.range(0, levels.size())
        .filter(i -> levels.get(i).equals(SENSOR))
        .mapToObj(topic::get)
        .reduce((first, next) -> first + "/" + next)
        .filter(sensor -> !sensor.isEmpty());
  }

  /** One sensor's topic. Its id fills exactly one level, whatever it holds. */
  String fill(String network, String sensor) {
    return levels.stream()
        .map(
            level ->
                level.equals(NETWORK) ? network : level.equals(SENSOR) ? escaped(sensor) : level)
        .collect(Collectors.joining("/"));
  }

  /**
   * Percent-encodes what has a meaning in a topic, and what a broker would close the connection
   * for.
   */
  private static String escaped(String id) {
    StringBuilder level = new StringBuilder();
    id.codePoints()
        .forEach(
            c -> {
              boolean noCharacter =
                  (c >= 0xFDD0 && c <= 0xFDEF)
                      || (c & 0xFFFE) == 0xFFFE
                      || Character.getType(c) == Character.SURROGATE
                      || Character.isISOControl(c);
              if (noCharacter || "/+#$%".indexOf(c) >= 0) {
                level.append(
                    HexFormat.of()
                        .withPrefix("%")
                        .withUpperCase()
                        .formatHex(Character.toString(c).getBytes(UTF_8)));
              } else {
                level.appendCodePoint(c);
              }
            });
    return level.toString();
  }
}
