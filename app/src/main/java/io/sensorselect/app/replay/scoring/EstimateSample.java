package io.sensorselect.app.replay.scoring;

import io.sensorselect.core.message.Estimate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** Keeps evenly spaced estimates, dropping every other one whenever there are too many. */
final class EstimateSample {
  private static final int MOST = 2_000;

  private List<Estimate> kept = new ArrayList<>();
  private long offered;
  private long stride = 1;

  void add(Estimate estimate) {
    if (offered++ % stride != 0) {
      return;
    }
    kept.add(estimate);
    if (kept.size() == MOST) {
      kept = new ArrayList<>(IntStream.range(0, MOST / 2).mapToObj(i -> kept.get(2 * i)).toList());
      stride *= 2;
    }
  }

  List<Estimate> estimates() {
    return Collections.unmodifiableList(kept);
  }
}
