package io.sensorselect.benchmarks;

import io.sensorselect.solver.KernelBenchmarks;
import java.io.PrintStream;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs {@link KernelBenchmarks} under JMH, each in a JVM of its own. */
final class KernelsStudy {
  private KernelsStudy() {}

  static void run(PrintStream out) throws RunnerException {
    Options options =
        new OptionsBuilder()
            .include(KernelBenchmarks.class.getName())
            .mode(Mode.AverageTime)
            .timeUnit(TimeUnit.MICROSECONDS)
            .forks(1)
            .warmupIterations(1)
            .warmupTime(TimeValue.seconds(3))
            .measurementIterations(5)
            .measurementTime(TimeValue.milliseconds(250))
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    Table table = new Table(out, "kernel", "order", "µs", "99.9% error");
    for (RunResult result : new Runner(options).run()) {
      table.row(
          result.getPrimaryResult().getLabel(),
          result.getParams().getParam("order"),
          Table.decimal(result.getPrimaryResult().getScore(), 2),
          Table.decimal(result.getPrimaryResult().getScoreError(), 2));
    }
  }
}
