package io.sensorselect.app.cli.options;

import io.sensorselect.app.cli.console.Warnings;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The files of a recording and the flags that say how to read them, for any command. */
public final class RecordingOptions {
  @Parameters(
      paramLabel = "FILE",
      arity = "1..*",
      description =
          "Tables, xlsx, JSON, SenML or line protocol: files, folders, archives, or - for stdin.")
  private List<Path> files;

  @Option(
      names = "--time-column",
      paramLabel = "COLUMN",
      description =
          "The column of times. Repeat it, or use commas, for a time in several columns; 'none'"
              + " reads each row as one step.")
  private List<String> timeColumns = new ArrayList<>();

  @Option(
      names = "--sensor-column",
      paramLabel = "COLUMN",
      description =
          "The column of sensor ids. Repeat it, or use commas, for an id in several columns.")
  private List<String> sensorColumns = new ArrayList<>();

  @Option(
      names = "--sensor-from-path",
      paramLabel = "PATTERN",
      description = "Takes ids from the files' paths, like '{sensor}_*.csv'; 'none' never does.")
  private @Nullable String sensorFromPath;

  @Option(
      names = "--value-column",
      paramLabel = "COLUMN",
      description = "The column of values. Without a sensor column, each one named is a sensor.")
  private List<String> valueColumns = new ArrayList<>();

  @Option(
      names = "--across",
      paramLabel = "UNIT",
      description =
          "What the value columns are, if they are times: hours, days, months, dates, or none.")
  private ReadOptions.@Nullable Across across;

  @Option(
      names = "--drop-flag",
      paramLabel = "FLAG",
      description = "Leaves out the values that have this quality flag. Repeat it for several.")
  private List<String> dropFlags = new ArrayList<>();

  @Option(
      names = "--flag-column",
      paramLabel = "COLUMN",
      description = "A column of quality flags whose name does not show it.")
  private List<String> flagColumns = new ArrayList<>();

  @Option(
      names = "--sheet",
      paramLabel = "NAME",
      description = "A sheet of a workbook to read. Default: all that are visible.")
  private List<String> sheets = new ArrayList<>();

  @Option(
      names = "--where",
      paramLabel = "COLUMN=VALUE",
      description =
          "Reads only such rows. Repeat it for other columns, or for other values of one.")
  private List<String> where = new ArrayList<>();

  @Option(
      names = "--zone",
      paramLabel = "ZONE",
      description = "The zone of times that state none, like Europe/Paris or +01:00. Default: UTC.")
  private @Nullable String zone;

  @Option(
      names = "--date-order",
      paramLabel = "dmy|mdy|ymd",
      description = "Settles dates such as 01/02/03.")
  private ReadOptions.@Nullable DateOrder dateOrder;

  @Option(
      names = "--time-format",
      paramLabel = "FORMAT",
      description =
          "epoch-s, epoch-ms, epoch-us, epoch-ns, excel, or a pattern like 'yyyy-DDD HH'.")
  private @Nullable String timeFormat;

  @Option(
      names = "--missing",
      paramLabel = "MARKER",
      description = "What marks a missing value, in place of sentinels such as -999; or 'none'.")
  private List<String> missing = new ArrayList<>();

  @Option(
      names = "--read-as",
      paramLabel = "TEXT=NUMBER",
      description = "Reads a text among the values as a number, like T=0 for a trace of rain.")
  private List<String> readAs = new ArrayList<>();

  @Option(
      names = "--separator",
      paramLabel = "CHAR",
      description = "What stands between columns: a character, 'tab' or 'space'.")
  private @Nullable String separator;

  @Option(names = "--decimal", paramLabel = "point|comma", description = "The decimal mark.")
  private @Nullable String decimal;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding of files without a byte-order mark, like windows-1250.")
  private @Nullable String encoding;

  @Option(
      names = "--header-line",
      paramLabel = "N",
      description = "The line that names the columns, from 1; 0 when there is none.")
  private @Nullable Integer headerLine;

  @Option(names = "--strict", description = "Stops at the first bad row.")
  private boolean strict;

  public List<Path> files() {
    return files;
  }

  /** Reads the files, and prints what was assumed and which rows were bad. */
  public Recording open(PrintWriter err) {
    Recording recording = Recording.open(files, options());
    recording.warnings().forEach(new Warnings(err));
    return recording;
  }

  private ReadOptions options() {
    if (headerLine != null && headerLine < 0) {
      throw refuse("--header-line", headerLine.toString(), "give a line from 1, or 0 for none");
    }
    return new ReadOptions(
        timeColumns,
        sensorColumns,
        valueColumns,
        flagColumns,
        dropFlags,
        across,
        sensorFromPath,
        sheets,
        conditions(),
        zone == null ? null : zone(zone),
        dateOrder,
        timeFormat,
        missing,
        numbers(),
        separator == null ? null : separator(separator),
        decimal == null ? null : decimal(decimal),
        encoding == null ? null : encoding(encoding),
        headerLine,
        strict);
  }

  private Map<String, Set<String>> conditions() {
    Map<String, Set<String>> conditions = new LinkedHashMap<>();
    for (String condition : where) {
      String[] sides = condition.split("=", 2);
      if (sides.length < 2) {
        throw refuse("--where", condition, "write it like parameter=pm25");
      }
      conditions.computeIfAbsent(sides[0].strip(), column -> new TreeSet<>()).add(sides[1].strip());
    }
    return conditions;
  }

  private Map<String, Double> numbers() {
    Map<String, Double> numbers = new LinkedHashMap<>();
    for (String pair : readAs) {
      // The text may hold the sign too, as in <=0.5.
      int sign = pair.lastIndexOf('=');
      double number = Numbers.parse(pair.substring(sign + 1).strip(), '.');
      if (sign < 0 || !Double.isFinite(number) || pair.indexOf(',', sign) >= 0) {
        throw refuse("--read-as", pair, "write it like T=0 or '<0.5=0.25'");
      }
      Double other = numbers.put(pair.substring(0, sign).strip(), number);
      if (other != null && other != number) {
        throw refuse("--read-as", pair, "give each text one number");
      }
    }
    return numbers;
  }

  private static ZoneId zone(String name) {
    try {
      return ZoneId.of(name);
    } catch (DateTimeException e) {
      throw refuse("--zone", name, "write it like Europe/Paris, +01:00 or UTC");
    }
  }

  private static char separator(String text) {
    return switch (text) {
      case "tab", "\\t" -> '\t';
      case "space" -> ' ';
      default -> {
        if (text.length() != 1 || "\"\r\n".contains(text)) {
          throw refuse("--separator", text, "give one character, 'tab' or 'space'");
        }
        yield text.charAt(0);
      }
    };
  }

  private static char decimal(String text) {
    return switch (text) {
      case "point", "." -> '.';
      case "comma", "," -> ',';
      default -> throw refuse("--decimal", text, "give 'point' or 'comma'");
    };
  }

  private static Charset encoding(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw refuse("--encoding", name, "give a name like UTF-8, windows-1252 or Shift_JIS");
    }
  }

  private static BadInputException refuse(String flag, String value, String remedy) {
    return new BadInputException(flag + " cannot be " + Names.quote(value) + "; " + remedy);
  }
}
