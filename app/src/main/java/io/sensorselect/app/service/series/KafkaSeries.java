package io.sensorselect.app.service.series;

import io.javalin.http.NotFoundResponse;
import io.javalin.http.ServiceUnavailableResponse;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.Transform;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.settings.EstimatorSettings;
import io.sensorselect.core.settings.NetworkSettings;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.dashboards.api.Series;
import io.sensorselect.dashboards.csv.FilledCsv;
import io.sensorselect.estimator.fill.FillRequest;
import io.sensorselect.estimator.fill.Filler;
import io.sensorselect.ingest.recording.SortedReadings;
import java.io.IOException;
import java.io.Writer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Answers {@code series.csv} from the readings topic. There is no second store: Kafka has every
 * acknowledged reading already, in order with the resets and the pauses.
 */
public record KafkaSeries(KafkaSettings kafka) implements Series {
  /** A shorter period is too little to learn from, so earlier steps are read with it. */
  private static final int LEAST_STEPS = 600;

  /** The share of the heap that one answer may take. */
  private static final double HEAP_SHARE = 0.4;

  @Override
  public void write(
      Series.Query query,
      NetworkSettings network,
      @Nullable Instant networkTime,
      Series.Answer answer)
      throws IOException {
    EstimatorSettings steps = network.estimator();
    Instant from = query.from() == null ? null : steps.startOf(steps.stepOf(query.from()));
    Instant last = query.to() == null ? null : endOfStep(query.to().minusMillis(1), steps);
    var wanted =
        new FillRequest.Period(
            from == null ? Instant.MIN : from.minus(steps.step().multipliedBy(LEAST_STEPS)),
            last == null ? Instant.MAX : last);
    try (var kept = new KeptReadings(kafka, network, wanted, networkTime)) {
      if (kept.heard().isEmpty()) {
        throw new NotFoundResponse("Kafka has no readings of this network; send some first");
      }
      FillRequest.Period shown = new Reach(kept, network, networkTime).period(from, last);
      Instant context = steps.startOf(steps.stepOf(shown.last()) + 1 - LEAST_STEPS);
      FillRequest request = request(query, network, kept, shown);
      var filler =
          new Filler(
              kept.samples(shown.union(new FillRequest.Period(context, shown.last()))), request);
      if (filler.bytes() > HEAP_SHARE * Runtime.getRuntime().maxMemory()) {
        throw new BadInputException(
            "filling this period takes about "
                + (filler.bytes() >> 20)
                + " MiB, which is too much of this process's memory; ask for a shorter one, or"
                + " raise -Xmx in JAVA_OPTS");
      }
      Writer out = answer.open();
      filler.run(
          new FilledCsv(List.copyOf(request.sensors().keySet()), true, out)::row, share -> {});
      out.flush();
    } catch (KafkaException e) {
      throw new ServiceUnavailableResponse(
          "the readings cannot be read from Kafka (" + kafka.describe(e) + "); ask again");
    } catch (SortedReadings.FullException e) {
      throw new ServiceUnavailableResponse(String.valueOf(e.getMessage()));
    }
  }

  static Instant endOfStep(Instant time, EstimatorSettings steps) {
    return steps.startOf(steps.stepOf(time) + 1).minusNanos(1);
  }

  private static FillRequest request(
      Series.Query query, NetworkSettings network, KeptReadings kept, FillRequest.Period shown) {
    Set<String> known = kept.heard().keySet();
    SortedMap<String, FillRequest.Period> sensors =
        new TreeMap<>(query.sensors().isEmpty() ? kept.heard() : Map.of());
    for (String given : query.sensors()) {
      String id = network.currentId(given);
      List<String> parts =
          known.contains(id)
              ? List.of(id)
              : known.stream().filter(sensor -> network.directory().isPartOf(sensor, id)).toList();
      if (parts.isEmpty()) {
        throw new NotFoundResponse(
            "Kafka has no readings of a sensor "
                + Names.quote(id)
                + "; "
                + Names.suggest(id, known));
      }
      parts.forEach(sensor -> sensors.put(sensor, kept.heard().get(sensor)));
    }
    if (query.extend()) {
      sensors.replaceAll((sensor, own) -> shown);
    }
    EstimatorSettings settings = network.estimator();

    Transform.Kind transform = network.isGiven(Settings.TRANSFORM) ? settings.transform() : null;
    return new FillRequest(settings.step(), shown, sensors, transform, settings.validRange(), null);
  }
}
