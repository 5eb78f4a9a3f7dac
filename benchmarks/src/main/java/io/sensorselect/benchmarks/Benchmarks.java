package io.sensorselect.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.PrintStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Prints the figures of docs/contributor/performance.md as Markdown. {@code benchmarks/run} builds
 * and starts it.
 */
public final class Benchmarks {
  /** Measures one thing, and prints its tables. */
  @FunctionalInterface
  interface Study {
    void run(PrintStream out) throws Exception;
  }

  private Benchmarks() {}

  private static Map<String, Study> studies() {
    Map<String, Study> studies = new LinkedHashMap<>();
    studies.put("cold", ColdStudy::run);
    studies.put("threads", SearchStudy::threads);
    studies.put("open", SearchStudy::open);
    studies.put("wide", SearchStudy::wide);
    studies.put("stations", SearchStudy::stations);
    studies.put("large", SearchStudy::large);
    studies.put("constraints", SearchStudy::constraints);
    studies.put("kernels", KernelsStudy::run);
    studies.put("bounds", BoundsStudy::run);
    studies.put("presets", PresetsStudy::run);
    studies.put("networks", NetworksStudy::run);
    studies.put("tuning", NetworksStudy::tuning);
    studies.put("rota", RotaStudy::run);
    studies.put("lifetime", NetworksStudy::lifetime);
    studies.put("goals", NetworksStudy::goals);
    studies.put("alarms", AlarmsStudy::run);
    studies.put("drift", DriftStudy::run);
    studies.put("fill", FillStudy::errors);
    studies.put("fill-speed", FillStudy::speed);
    studies.put("estimator", EstimatorStudy::run);
    studies.put("backfill", BackfillStudy::run);
    studies.put("warm-starts", WarmStartStudy::run);
    studies.put("warm-proofs", WarmStartStudy::proofs);
    studies.put("fleet", FleetStudy::run);
    studies.put("idle", IdleStudy::run);
    studies.put("places", PlacesStudy::run);
    studies.put("curve", CurveStudy::run);
    studies.put("files", FilesStudy::run);
    return studies;
  }

  /** Runs the studies named, or else all of them. */
  public static void main(String[] arguments) throws Exception {
    Map<String, Study> studies = studies();
    List<String> names = arguments.length == 0 ? List.copyOf(studies.keySet()) : List.of(arguments);
    if (!studies.keySet().containsAll(names)) {
      System.err.println("usage: benchmarks/run [STUDY...]; the studies are " + studies.keySet());
      System.exit(2);
    }
    var out = new PrintStream(System.out, true, UTF_8);
    out.printf(
        Locale.ROOT,
        "Java %s on %s, %d cores%n",
        Runtime.version(),
        System.getProperty("os.arch"),
        Runtime.getRuntime().availableProcessors());
    for (String name : names) {
      out.printf("%n## %s%n%n", name);
      try {
        requireNonNull(studies.get(name)).run(out);
      } catch (PublicData.MissingException e) {
        out.println("Skipped: " + e.getMessage());
      }
    }
  }
}
