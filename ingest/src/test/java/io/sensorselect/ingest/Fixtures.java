package io.sensorselect.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sensorselect.core.message.Reading;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.ingest.text.Numbers;
import io.sensorselect.ingest.text.ReadOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.RecordComponent;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** Small files, and what is read from them. */
public final class Fixtures {
  private Fixtures() {}

  /** Readings as {@code sensor time value}, and the warnings. */
  public record Result(List<String> readings, List<String> warnings) {
    /** The sensors, in the order of their first readings. */
    public List<String> sensors() {
      return readings.stream()
          .map(reading -> reading.replaceFirst(" \\S+ \\S+$", ""))
          .distinct()
          .toList();
    }

    /** All the warnings as one text. */
    public String said() {
      return String.join("\n", warnings);
    }
  }

  public static Path write(Path folder, String name, String text) {
    return write(folder, name, text.getBytes(UTF_8));
  }

  public static Path write(Path folder, String name, byte[] bytes) {
    try {
      Files.createDirectories(folder.resolve(name).getParent());
      return Files.write(folder.resolve(name), bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The default options with some replaced: name, value, name, value. */
  public static ReadOptions options(Object... changes) {
    Map<Object, Object> values = new LinkedHashMap<>();
    try {
      for (RecordComponent option : ReadOptions.class.getRecordComponents()) {
        values.put(option.getName(), option.getAccessor().invoke(ReadOptions.DEFAULT));
      }
      for (int i = 0; i < changes.length; i += 2) {
        values.put(changes[i], changes[i + 1]);
      }
      return (ReadOptions)
          ReadOptions.class.getConstructors()[0].newInstance(values.values().toArray());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("ReadOptions", e);
    }
  }

  public static Result read(Path file, Object... changes) {
    try (Recording recording = Recording.open(List.of(file), options(changes))) {
      List<String> readings = new ArrayList<>();
      recording.readings("n").forEach(reading -> readings.add(show(reading)));
      return new Result(readings, recording.warnings());
    }
  }

  public static String show(Reading reading) {
    return reading.sensor() + " " + reading.time() + " " + Numbers.show(reading.value());
  }

  /** A zip archive of files: name, bytes, name, bytes. A text stands for its UTF-8. */
  public static byte[] zip(Object... files) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (int i = 0; i < files.length; i += 2) {
        zip.putNextEntry(new ZipEntry((String) files[i]));
        zip.write(
            files[i + 1] instanceof String text ? text.getBytes(UTF_8) : (byte[]) files[i + 1]);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** The files of a zip archive, as {@link #zip} takes them. */
  public static Object[] unzip(byte[] archive) {
    List<Object> files = new ArrayList<>();
    try (var zip = ZipFile.builder().setByteArray(archive).get()) {
      for (var entry : Collections.list(zip.getEntries())) {
        files.add(entry.getName());
        files.add(zip.getInputStream(entry).readAllBytes());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return files.toArray();
  }

  /** An .xlsx workbook. */
  public static byte[] workbook(Consumer<Workbook> fill) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Workbook book = new Workbook(bytes, "test", "1.0")) {
      fill.accept(book);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Writes a row of texts, numbers, dates and times; a null leaves its cell empty. */
  public static void row(Worksheet sheet, int row, Object... cells) {
    for (int column = 0; column < cells.length; column++) {
      if (cells[column] instanceof LocalDateTime time) {
        sheet.value(row, column, time);
        sheet.style(row, column).format("dd/mm/yy hh:mm").set();
      } else if (cells[column] instanceof LocalDate date) {
        sheet.value(row, column, date);
        sheet.style(row, column).format("m/d/yy").set();
      } else if (cells[column] instanceof LocalTime clock) {
        sheet.value(row, column, clock.toSecondOfDay() / 86_400.0);
        sheet.style(row, column).format("h:mm AM/PM").set();
      } else if (cells[column] instanceof Number number) {
        sheet.value(row, column, number);
      } else if (cells[column] instanceof String text) {
        sheet.value(row, column, text);
      }
    }
  }
}
