package io.sensorselect.ingest.matrix;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.LabelledMatrix;
import io.sensorselect.core.Limits;
import io.sensorselect.core.Names;
import io.sensorselect.core.message.Json;
import io.sensorselect.core.message.SensorHealth;
import io.sensorselect.core.message.Snapshot;
import io.sensorselect.ingest.text.Source;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Σ in a snapshot's JSON, as the service's covariance route and topic give it. */
final class SnapshotFile {
  private static final Pattern START = Pattern.compile("\\s*+\\{\\s*+\"");

  private SnapshotFile() {}

  /** The matrix; empty if the file is no JSON object. */
  static Optional<LabelledMatrix> read(Source source, Consumer<String> warnings) {
    byte[] json;
    try (InputStream bytes = source.open()) {
      if (!START
          .matcher(Source.peek(bytes, Limits.READING_BYTES).replaceFirst("^\357\273\277", ""))
          .lookingAt()) {
        return Optional.empty();
      }
      json = bytes.readNBytes(2 * Limits.RECORD_BYTES);
    } catch (IOException e) {
      throw source.unreadable(e);
    }
    Snapshot snapshot;
    try {
      snapshot = parse(json);
    } catch (BadInputException e) {
      throw e.at(source.name());
    }
    List<String> unfit =
        snapshot.health().stream()
            .filter(
                health ->
                    health.state() == SensorHealth.State.SILENT
                        || health.state() == SensorHealth.State.CONSTANT)
            .map(SensorHealth::sensor)
            .filter(snapshot.sensors()::contains)
            .toList();
    if (!unfit.isEmpty()) {
      warnings.accept(
          source.name()
              + ": these sensors are silent or constant, so the service would not select them: "
              + Names.sample(unfit)
              + "; leave them out with --exclude");
    }
    if (snapshot.transform() != null && !snapshot.transform().keepsUnits()) {
      warnings.accept(
          source.name()
              + ": the network has 'transform: "
              + snapshot.transform().kind().word()
              + "', so standard deviations are on that scale, and not in the readings' units");
    }
    snapshot.caution().ifPresent(caution -> warnings.accept(source.name() + ": " + caution));
    return Optional.of(new LabelledMatrix(snapshot.sensors(), snapshot.covariance().rows()));
  }

  private static Snapshot parse(byte[] json) {
    try (MappingIterator<JsonNode> messages =
        Json.mapper().readerFor(JsonNode.class).readValues(json)) {
      JsonNode first = messages.nextValue();
      if (!first.has("covariance")) {
        throw new BadInputException(
            first.has("error")
                ? "this is the service's error, not a snapshot: "
                    + first.get("error").asText().replaceAll("\\p{Cc}", "?")
                : "this JSON has no covariance; give a table, or the answer of"
                    + " /api/networks/NAME/covariance");
      }
      if (messages.hasNextValue()) {
        throw new BadInputException(
            "there is more than one snapshot; keep only the line that you mean");
      }
      return Json.read(json, Snapshot.class);
    } catch (IOException e) {
      throw Json.malformed(e);
    }
  }
}
