package io.sensorselect.ingest.format.converters;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sensorselect.ingest.format.Scratch;
import io.sensorselect.ingest.text.Source;
import io.sensorselect.ingest.text.UnfitFile;
import io.sensorselect.ingest.text.UnfitFile.Cause;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.Collections;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.archivers.zip.ZipMethod;

/**
 * A zip file, whether an archive or a workbook. The sizes that it declares are counted against the
 * limit before anything is inflated, and no entry may then inflate past its declared size.
 */
final class ZipReader implements AutoCloseable {
  private final Source source;
  private final ZipFile zip;

  ZipReader(Source source) throws IOException {
    this.source = source;
    zip = ZipFile.builder().setPath(source.path()).get();
  }

  static boolean isZip(Source source) {
    String start = source.start(4);
    return start.equals("PK\3\4") || start.equals("PK\5\6");
  }

  boolean has(String name) {
    return zip.getEntry(name) != null;
  }

  /** The files that it holds, once their sizes have been reserved. */
  List<ZipArchiveEntry> reserve(Scratch scratch) {
    List<ZipArchiveEntry> files =
        Collections.list(zip.getEntries()).stream()
            .filter(entry -> !entry.isDirectory() && !entry.isUnixSymlink())
            .toList();
    for (ZipArchiveEntry entry : files) {
      scratch.reserveFile(source);
      scratch.reserve(source, entry.getSize());
      if (!zip.canReadEntryData(entry)
          || (entry.getMethod() != ZipEntry.STORED
              && entry.getMethod() != ZipEntry.DEFLATED
              && entry.getMethod() != ZipMethod.ENHANCED_DEFLATED.getCode())) {
        throw new UnfitFile(
            source.name(),
            Cause.OTHER_FORMAT,
            "the archive has a password or an unusual compression; unpack it, and give the folder");
      }
    }
    return files;
  }

  /** An entry's name. One that is no UTF-8 is in the code page that the zip format prescribes. */
  static String name(ZipArchiveEntry entry) {
    boolean unicode =
        entry.getNameSource() != ZipArchiveEntry.NameSource.NAME
            || new String(entry.getRawName(), UTF_8).indexOf('\uFFFD') < 0;
    return unicode ? entry.getName() : new String(entry.getRawName(), Charset.forName("IBM437"));
  }

  /** Inflates an entry, and checks its size and its checksum. */
  void copy(ZipArchiveEntry entry, OutputStream out) throws IOException {
    CRC32 checksum = new CRC32();
    byte[] buffer = new byte[16 << 10];
    long left = entry.getSize();
    try (InputStream in = zip.getInputStream(entry)) {
      for (int read = in.read(buffer); read >= 0; read = in.read(buffer)) {
        left -= read;
        if (left < 0) {
          throw new ZipException("an entry is larger than it declares");
        }
        checksum.update(buffer, 0, read);
        out.write(buffer, 0, read);
      }
    }
    if (checksum.getValue() != entry.getCrc()) {
      throw new ZipException("a checksum is wrong");
    }
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }
}
