package io.sensorselect.app.settings;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.settings.SettingText;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/**
 * A named value in a YAML file, which knows its line. Every scalar is text until it is asked for as
 * something else, so that {@code 001003} and {@code no} stay what they are.
 */
final class YamlValue implements SettingText {
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)}");
  private static final int MOST_ALIASES = 10_000;

  private final Path file;
  private final Consumer<Path> named;
  private final String name;
  private final int line;
  private final Node node;

  private YamlValue(Path file, Consumer<Path> named, String name, Node place, Node node) {
    this.file = file;
    this.named = named;
    this.name = name;
    this.line = line(place.getStartMark());
    this.node = node;
  }

  /**
   * The whole file. Parse errors leave out the offending line, which might hold a secret.
   *
   * @param named is told of each other file that a value is taken to name
   */
  static YamlValue parse(Path file, String yaml, Consumer<Path> named) {
    try {
      Node root =
          new Compose(LoadSettings.builder().setMaxAliasesForCollections(MOST_ALIASES).build())
              .composeString(yaml)
              .orElseThrow(
                  () ->
                      new BadInputException(
                          file + " is empty; list the networks under 'networks:'"));
      return new YamlValue(file, named, "the file", root, root);
    } catch (MarkedYamlEngineException e) {
      int hardSpace = yaml.indexOf('\u00a0');
      if (hardSpace >= 0) {
        throw new BadInputException(
            file
                + ":"
                + yaml.substring(0, hardSpace + 1).lines().count()
                + ": not valid YAML; replace this line's no-break space with an ordinary one",
            e);
      }
      throw new BadInputException(
          file + ":" + line(e.getProblemMark()) + ": not valid YAML: " + e.getProblem(), e);
    } catch (YamlEngineException e) {
      throw new BadInputException(file + ": not valid YAML: " + e.getMessage(), e);
    } catch (StackOverflowError e) {
      throw new BadInputException(file + " is nested too deeply to be a settings file", e);
    }
  }

  private static int line(Optional<Mark> mark) {
    return mark.map(Mark::getLine).orElse(0) + 1;
  }

  @Override
  public String name() {
    return name;
  }

  /** Whether it is a mapping. */
  boolean hasEntries() {
    return node instanceof MappingNode;
  }

  /** The entries of a mapping, in order. */
  Map<String, YamlValue> entries() {
    if (!(node instanceof MappingNode mapping)) {
      throw error(name + " must hold indented 'name: value' lines");
    }
    Map<String, YamlValue> entries = new LinkedHashMap<>();
    for (NodeTuple tuple : mapping.getValue()) {
      String key =
          new YamlValue(file, named, "a name", tuple.getKeyNode(), tuple.getKeyNode()).text();
      var entry = new YamlValue(file, named, key, tuple.getKeyNode(), tuple.getValueNode());
      if (entries.put(key, entry) != null) {
        throw entry.error(Names.quote(key) + " is given twice; keep one");
      }
    }
    return entries;
  }

  /** The entries of a mapping that may have only these keys. */
  Map<String, YamlValue> entries(Collection<String> known) {
    Map<String, YamlValue> entries = entries();
    for (YamlValue entry : entries.values()) {
      if (!known.contains(entry.name)) {
        throw entry.error(
            "there is no setting "
                + Names.quote(entry.name)
                + " here; "
                + Names.suggest(entry.name, known));
      }
    }
    return entries;
  }

  /** The entry of a mapping that must have this key. */
  YamlValue required(String key) {
    YamlValue entry = entries().get(key);
    if (entry == null) {
      throw error(name + " has no '" + key + ":'; add it");
    }
    return entry;
  }

  /** The items of a list; anything else is a list of one. */
  @Override
  public List<YamlValue> items() {
    return node instanceof SequenceNode list
        ? list.getValue().stream()
            .map(item -> new YamlValue(file, named, name, item, item))
            .toList()
        : List.of(this);
  }

  /** A list, or one text with commas as on the command line. */
  @Override
  public List<String> ids() {
    return node instanceof SequenceNode
        ? items().stream().map(YamlValue::text).toList()
        : Stream.of(text().split(",", -1)).map(String::strip).toList();
  }

  @Override
  public String text() {
    if (!(node instanceof ScalarNode scalar) || scalar.getValue().isEmpty()) {
      throw error(name + " needs a single value");
    }
    return scalar.getValue();
  }

  /** A mapping, or a list as on the command line. */
  @Override
  public Map<String, String> pairs() {
    if (!(node instanceof MappingNode)) {
      return SettingText.super.pairs();
    }
    Map<String, String> pairs = new LinkedHashMap<>();
    entries().forEach((key, value) -> pairs.put(key, value.text()));
    return pairs;
  }

  /** The text with each <code>${NAME}</code> taken from the environment. */
  String expanded(Map<String, String> environment) {
    return VARIABLE
        .matcher(text())
        .replaceAll(
            variable -> {
              String value = environment.get(variable.group(1));
              if (value == null) {
                throw error(
                    name + " needs the environment variable " + variable.group(1) + "; set it");
              }
              return Matcher.quoteReplacement(value);
            });
  }

  /** A path, taken from the settings file's folder. */
  @Override
  public Path path() {
    if (text().indexOf(0) >= 0) {
      throw error(name + " holds a NUL character; give a file's name");
    }
    Path path = file.resolveSibling(text());
    named.accept(path);
    return path;
  }

  @Override
  public BadInputException error(String message) {
    return new BadInputException(file + ":" + line + ": " + message);
  }
}
