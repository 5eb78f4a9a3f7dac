package io.sensorselect.core.devices;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.core.control.SensorSchedule;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a downlink: pairs of hexadecimal digits, and numbers of the schedule. <code>
 * 01{periodSeconds:3}</code> is the byte 01 and then the period in three bytes, the highest first.
 * With <code>:3le</code> the lowest comes first.
 */
public record ByteTemplate(List<Piece> pieces) {

  private static final Pattern PIECE =
      Pattern.compile("\\s*+(?:(\\p{XDigit}{2})|\\{(\\w+):([1-4])(le)?})\\s*+");

  /** What LoRaWAN carries at the slowest rate of its European band. */
  private static final int MOST_BYTES = 51;

  /** A fixed byte, or else a field in so many bytes. */
  public record Piece(@Nullable Field field, int fixed, int width, boolean lowestFirst) {}

  public static ByteTemplate parse(String text) {
    List<Piece> pieces = new ArrayList<>();
    Matcher piece = PIECE.matcher(text);
    for (int at = 0; at < text.length(); at = piece.end()) {
      if (!piece.region(at, text.length()).lookingAt()) {
        throw new BadInputException(
            Names.quote(text.substring(at))
                + " is neither a byte nor a number; write it like \"01{periodSeconds:3}\", with two"
                + " hexadecimal digits for a byte, and 1 to 4 bytes for a number");
      }
      pieces.add(
          piece.group(1) != null
              ? new Piece(null, Integer.parseInt(piece.group(1), 16), 1, false)
              : new Piece(
                  Field.named(piece.group(2)),
                  0,
                  Integer.parseInt(piece.group(3)),
                  piece.group(4) != null));
    }
    if (pieces.stream().mapToInt(Piece::width).sum() > MOST_BYTES) {
      throw new BadInputException(
          "a downlink of over " + MOST_BYTES + " bytes may never be sent; shorten it");
    }
    return new ByteTemplate(List.copyOf(pieces));
  }

  boolean has(Field field) {
    return pieces.stream().anyMatch(piece -> piece.field() == field);
  }

  /** Refuses a number that does not fit its bytes. */
  byte[] fill(SensorSchedule schedule) {
    var bytes = new ByteArrayOutputStream();
    for (Piece piece : pieces) {
      Field field = piece.field();
      long value = field == null ? piece.fixed() : field.of(schedule);
      long most = (1L << (Byte.SIZE * piece.width())) - 1;
      if (field != null && value > most) {
        throw new BadInputException(
            "%s can reach %s, and {%s:%s} holds up to %s; give it more bytes, or lower survey-every"
                .formatted(field.word, value, field.word, piece.width(), most));
      }
      for (int i = 0; i < piece.width(); i++) {
        bytes.write(
            (int) (value >> (Byte.SIZE * (piece.lowestFirst() ? i : piece.width() - 1 - i))));
      }
    }
    return bytes.toByteArray();
  }
}
