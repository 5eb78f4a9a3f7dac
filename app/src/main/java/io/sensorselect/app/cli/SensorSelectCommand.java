package io.sensorselect.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sensorselect.app.cli.live.DemoCommand;
import io.sensorselect.app.cli.live.IngestCommand;
import io.sensorselect.app.cli.live.ServeCommand;
import io.sensorselect.app.cli.options.IdList;
import io.sensorselect.app.cli.plan.AssessCommand;
import io.sensorselect.app.cli.plan.BoundCommand;
import io.sensorselect.app.cli.plan.CurveCommand;
import io.sensorselect.app.cli.plan.SolveCommand;
import io.sensorselect.app.cli.recording.FillCommand;
import io.sensorselect.app.cli.recording.InspectCommand;
import io.sensorselect.app.cli.recording.ReplayCommand;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Durations;
import io.sensorselect.solver.InvalidProblemException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.slf4j.LoggerFactory;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;
import picocli.CommandLine.UnmatchedArgumentException;

/**
 * The root of the command line, and what all commands share: conversions, errors and exit codes.
 */
@Command(
    name = "sensor-select",
    description = "Chooses which sensors to keep on, and proves how good the choice is.",
    mixinStandardHelpOptions = true,
    versionProvider = SensorSelectCommand.Version.class,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    subcommands = {
      DemoCommand.class,
      ServeCommand.class,
      ReplayCommand.class,
      FillCommand.class,
      InspectCommand.class,
      IngestCommand.class,
      SolveCommand.class,
      CurveCommand.class,
      AssessCommand.class,
      BoundCommand.class,
      AutoComplete.GenerateCompletion.class,
    })
public final class SensorSelectCommand {
  private SensorSelectCommand() {}

  /** A parser that is ready to execute; tests replace its output streams. */
  public static CommandLine commandLine() {
    return new CommandLine(new SensorSelectCommand())
        .setOut(new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true))
        .setErr(new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true))
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .registerConverter(Duration.class, converter(Durations::parse))
        .setParameterExceptionHandler((failure, arguments) -> misuse(failure, List.of(arguments)))
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> fault(failure, command, parsed.originalArgs()));
  }

  /** Adapts one of our parsers, so that its complaint is shown with the name of the flag. */
  private static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parser) {
    return text -> {
      try {
        return parser.apply(text);
      } catch (BadInputException e) {
        throw new TypeConversionException(e.getMessage());
      }
    };
  }

  private static int misuse(ParameterException failure, List<String> arguments) {
    CommandLine command = failure.getCommandLine();
    if (command.getParent() == null && !(failure instanceof UnmatchedArgumentException)) {
      command.usage(command.getErr());
      return ExitCode.USAGE;
    }
    String remedy = "see '" + command.getCommandSpec().qualifiedName() + " --help'";
    if (failure instanceof UnmatchedArgumentException unmatched
        && !unmatched.getSuggestions().isEmpty()) {
      remedy = "did you mean " + String.join(" or ", unmatched.getSuggestions()) + "?";
    }
    return fail(
        command,
        failure.getMessage() + "; " + remedy + IdList.splitHint(arguments),
        ExitCode.USAGE);
  }

  private static int fault(Exception failure, CommandLine command, List<String> arguments) {
    if (failure instanceof BadInputException || failure instanceof InvalidProblemException) {
      return fail(command, failure.getMessage() + IdList.splitHint(arguments), ExitCode.USAGE);
    }
    LoggerFactory.getLogger(SensorSelectCommand.class).debug("The command failed", failure);
    return fail(
        command, failure + "; run with SENSOR_SELECT_LOG=debug to see more", ExitCode.SOFTWARE);
  }

  private static int fail(CommandLine command, String message, int exitCode) {
    command.getErr().println("error: " + message.replaceAll("\\R", " "));
    return exitCode;
  }

  /** The version in the jar's manifest. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = SensorSelectCommand.class.getPackage().getImplementationVersion();
      return new String[] {
        "sensor-select " + Objects.requireNonNullElse(version, "(not packaged)")
      };
    }
  }
}
