package io.sensorselect.estimator.fill;

import io.sensorselect.core.FilledCell;
import io.sensorselect.core.Transform;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;

/**
 * What filling did for one sensor, and how well it estimated the readings that it hid from itself.
 */
public final class SensorTally {
  private final Map<FilledCell.Source, Long> cells = new EnumMap<>(FilledCell.Source.class);
  private final Set<Transform.Kind> transforms = EnumSet.noneOf(Transform.Kind.class);
  private HiddenErrors errors = HiddenErrors.NONE;

  void count(FilledCell.Source source) {
    cells.merge(source, 1L, Long::sum);
  }

  void add(HiddenErrors more, Transform.Kind transform) {
    errors = errors.plus(more);
    if (more.readings() > 0) {
      transforms.add(transform);
    }
  }

  public long cells(FilledCell.Source source) {
    return cells.getOrDefault(source, 0L);
  }

  public HiddenErrors errors() {
    return errors;
  }

  /** Several if the parts of a long record chose differently. */
  public Set<Transform.Kind> transforms() {
    return Collections.unmodifiableSet(transforms);
  }
}
