package io.sensorselect.core.devices;

import com.fasterxml.jackson.core.JsonPointer;
import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import java.time.ZoneId;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where a JSON payload holds a reading's parts, as JSON Pointers (RFC 6901). A part that is not
 * mapped is looked for under its usual name.
 *
 * @param time a pointer, or {@link #ARRIVAL} to ignore whatever time the payload states
 * @param battery where the charge is, in percent; it has no usual name
 * @param timeFormat as for a file; null to tell it from each time
 * @param zone of times that state none
 * @param skipOthers whether a message with none of the values is passed over, and not refused
 */
public record PayloadMapping(
    @Nullable String sensor,
    @Nullable String time,
    List<Value> values,
    @Nullable String battery,
    @Nullable String timeFormat,
    @Nullable ZoneId zone,
    boolean skipOthers) {
  /** Maps nothing. */
  public static final PayloadMapping NONE = ofTimes(null, null);

  public static final String ARRIVAL = "arrival";

  /**
   * One number of a payload.
   *
   * @param quantity follows the device's id in the sensor's, after a slash; empty to add nothing
   */
  public record Value(String pointer, String quantity) {}

  public PayloadMapping {
    values = List.copyOf(values);
    Set<String> quantities = new HashSet<>();
    for (Value value : values) {
      if (!quantities.add(value.quantity())) {
        throw new BadInputException(
            "two values are both called "
                + Names.quote(value.quantity())
                + "; name them, as in {inside: /a/Temperature, outside: /b/Temperature}");
      }
    }
  }

  /** Maps no part, but says how times are read. */
  public static PayloadMapping ofTimes(@Nullable String timeFormat, @Nullable ZoneId zone) {
    return new PayloadMapping(null, null, List.of(), null, timeFormat, zone, false);
  }

  /** One value is the device's own. Several are each named after the last part of their pointer. */
  public static List<Value> values(List<String> pointers) {
    return pointers.stream()
        .map(pointer -> new Value(pointer, pointers.size() == 1 ? "" : lastName(pointer)))
        .toList();
  }

  private static String lastName(String pointer) {
    return JsonPointer.compile(pointer).last().getMatchingProperty();
  }

  /** Returns the text, unless it is no pointer. */
  public static String pointer(String text) {
    if (!text.startsWith("/") || text.replace("~0", "").replace("~1", "").contains("~")) {
      String path = text.replaceFirst("^[$/]?\\.?", "").replace("~", "~0");
      throw new BadInputException(
          Names.quote(text)
              + " is not a JSON Pointer; write it like "
              + Names.quote("/" + path.replace("]", "").replaceAll("[.\\[]", "/")));
    }
    return text;
  }

  /** Whether any part has a pointer. Such payloads are in a format of their own, not in ours. */
  public boolean hasPointers() {
    return sensor != null || !values.isEmpty() || (time != null && !time.equals(ARRIVAL));
  }
}
