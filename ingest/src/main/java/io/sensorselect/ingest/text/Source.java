package io.sensorselect.ingest.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sensorselect.core.BadInputException;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A file that can be read many times, unzipped when it is gzipped. Standard input and pipes can be
 * read only once, so they are first copied to a temporary file.
 *
 * @param name what messages call it
 * @param path where its bytes are
 * @param location its path as the user knows it, with {@code /} between the parts, from which a
 *     sensor may take its id; null for a pipe
 */
public record Source(
    String name, Path path, boolean temporary, @Nullable String location, Origin origin)
    implements AutoCloseable {
  /** What the text was before it came here. All but a plain text are tab-separated UTF-8. */
  public enum Form {
    PLAIN,
    SHEET,
    JSON_RECORDS
  }

  /**
   * How a temporary file relates to the user's own.
   *
   * @param linesBefore the lines of the user's file that stand before this part of it
   * @param encoding that of the user's file when this is a part of it, and otherwise null
   * @param titled whether it is a part that goes by the name in its title
   */
  public record Origin(Form form, long linesBefore, @Nullable String encoding, boolean titled) {
    public static Origin whole(Form form) {
      return new Origin(form, 0, null, false);
    }

    public boolean isPart() {
      return encoding != null;
    }
  }

  private static final int BUFFER = 64 << 10;

  /** The source at a path, where {@code -} is standard input. */
  public static Source of(Path path) {
    boolean stdin = path.toString().equals("-");
    String location = path.toAbsolutePath().normalize().toString().replace(File.separatorChar, '/');
    Source source =
        new Source(
            stdin ? "standard input" : path.toString(),
            path,
            false,
            location,
            Origin.whole(Form.PLAIN));
    if (!stdin && Files.isDirectory(path)) {
      throw new BadInputException(path + " is a folder; name a file");
    }
    if (!stdin && Files.isRegularFile(path)) {
      return source;
    }
    try {
      if (stdin) {
        return source.copyOf(System.in);
      }
      try (InputStream pipe = Files.newInputStream(path)) {
        return source.copyOf(pipe);
      }
    } catch (IOException e) {
      throw source.unreadable(e);
    }
  }

  private Source copyOf(InputStream stream) throws IOException {
    Path copy = Files.createTempFile("sensor-select-", ".input");
    copy.toFile().deleteOnExit();
    try (OutputStream out = Files.newOutputStream(copy)) {
      stream.transferTo(out);
    }
    return new Source(name, copy, true, null, origin);
  }

  /** The bytes, in a stream that supports {@link #peek}. */
  public InputStream open() throws IOException {
    InputStream bytes = new BufferedInputStream(Files.newInputStream(path), BUFFER);
    try {
      return peek(bytes, 2).equals("\037\213")
          ? new BufferedInputStream(new GZIPInputStream(bytes, BUFFER), BUFFER)
          : bytes;
    } catch (IOException e) {
      bytes.close();
      throw e;
    }
  }

  /** The next bytes, one to a character, left unread. */
  public static String peek(InputStream bytes, int length) throws IOException {
    bytes.mark(length);
    String start = new String(bytes.readNBytes(length), ISO_8859_1);
    bytes.reset();
    return start;
  }

  /** The first bytes, one to a character. */
  public String start(int length) {
    try (InputStream bytes = open()) {
      return peek(bytes, length);
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  /** A line, as messages name it. A table made of JSON records has its header on the first. */
  public String at(long line) {
    return origin.form() == Form.JSON_RECORDS ? name + ", record " + (line - 1) : name + ":" + line;
  }

  /** A path without the extension of its last part, such as {@code .csv} or {@code .csv.gz}. */
  public static String withoutExtension(String path) {
    return path.replaceFirst("(?i)(?<=[^/])(\\.[a-z]\\w{0,4})?(\\.gz)?$", "");
  }

  public BadInputException unreadable(IOException failure) {
    String why;
    if (failure instanceof NoSuchFileException) {
      why = "no such file; check the path";
    } else if (failure instanceof AccessDeniedException) {
      why = "permission denied; make it readable";
    } else if (failure instanceof EOFException) {
      why = "the gzip data is cut short; copy or download it again";
    } else {
      why = "cannot be read (" + failure.getMessage() + "); check the file";
    }
    return new BadInputException(name + ": " + why, failure);
  }

  @Override
  public void close() {
    try {
      if (temporary) {
        Files.deleteIfExists(path);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
