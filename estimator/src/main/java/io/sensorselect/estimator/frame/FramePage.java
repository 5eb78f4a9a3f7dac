package io.sensorselect.estimator.frame;

import static java.util.Objects.requireNonNull;

import io.sensorselect.estimator.codec.StateReader;
import io.sensorselect.estimator.codec.StateWriter;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The frames of {@value #STEPS} steps in a row, which are stored together. A page that has not been
 * used since it was stored holds only its bytes, and shares them with the store.
 */
final class FramePage {
  static final int STEPS = 16;

  /** One bit for each step that has a frame. */
  private int present;

  private @Nullable FrameReadings @Nullable [] frames;
  private byte @Nullable [] packed;

  FramePage() {
    frames = new FrameReadings[STEPS];
  }

  FramePage(byte[] packed) {
    this.packed = packed;
    this.present = new StateReader(packed).getInt();
  }

  boolean isEmpty() {
    return present == 0;
  }

  boolean has(int slot) {
    return (present & 1 << slot) != 0;
  }

  /** The first slot from this one on that has a frame, or −1. */
  int ceiling(int slot) {
    int later = present >>> slot << slot;
    return later == 0 ? -1 : Integer.numberOfTrailingZeros(later);
  }

  /** The last slot up to this one that has a frame, or −1. */
  int floor(int slot) {
    return Integer.SIZE - 1 - Integer.numberOfLeadingZeros(present & ((2 << slot) - 1));
  }

  FrameReadings get(int slot) {
    return requireNonNull(unpacked()[slot]);
  }

  /** Puts a frame in a slot, or with null empties it. */
  void set(int slot, @Nullable FrameReadings frame) {
    unpacked()[slot] = frame;
    present = frame == null ? present & ~(1 << slot) : present | 1 << slot;
    changed();
  }

  /** Notes that one of its frames has been changed. */
  void changed() {
    packed = null;
  }

  /** Lets go of all but the bytes, and returns them if they are not yet in the store. */
  byte @Nullable [] pack() {
    byte[] fresh = null;
    if (packed == null) {
      var out = new StateWriter().putInt(present);
      Arrays.stream(unpacked()).filter(Objects::nonNull).forEach(frame -> frame.write(out));
      fresh = out.bytes();
      packed = fresh;
    }
    frames = null;
    return fresh;
  }

  private @Nullable FrameReadings[] unpacked() {
    if (frames == null) {
      var in = new StateReader(requireNonNull(packed));
      in.getInt();
      frames = new FrameReadings[STEPS];
      for (int slot = ceiling(0); slot >= 0; slot = ceiling(slot + 1)) {
        frames[slot] = FrameReadings.read(in);
      }
    }
    return frames;
  }
}
