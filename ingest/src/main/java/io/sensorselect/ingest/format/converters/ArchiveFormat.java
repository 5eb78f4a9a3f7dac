package io.sensorselect.ingest.format.converters;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sensorselect.ingest.format.RecordingFormat;
import io.sensorselect.ingest.format.Scratch;
import io.sensorselect.ingest.text.Source;
import io.sensorselect.ingest.text.UnfitFile;
import io.sensorselect.ingest.text.UnfitFile.Cause;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;

/** Zip and tar archives, which are read as the folder that they would unpack to. */
public record ArchiveFormat(Scratch scratch) implements RecordingFormat {
  private static final int TAR_MARK = 257;
  private static final Pattern HIDDEN = Pattern.compile("(?:^|/)(?:\\.[^./]|__MACOSX/)");

  @Override
  public boolean recognises(Source source) {
    return ZipReader.isZip(source)
        || source.start(TAR_MARK + 6).matches("(?s)(?=.*\0).{257}ustar[ \0]");
  }

  @Override
  public boolean converts() {
    return true;
  }

  @Override
  public List<Source> open(Source source) {
    List<Source> members;
    try {
      members = ZipReader.isZip(source) ? unzip(source) : untar(source);
      for (Source member : members) {
        reserveIfGzipped(member);
      }
    } catch (IOException e) {
      throw Scratch.failure(source, e);
    }
    if (members.isEmpty()) {
      throw new UnfitFile(source.name(), Cause.NO_DATA, "the archive holds no files; check it");
    }
    return members.stream().sorted(Comparator.comparing(Source::name)).toList();
  }

  private List<Source> unzip(Source source) throws IOException {
    List<Source> members = new ArrayList<>();
    try (ZipReader zip = new ZipReader(source)) {
      if (zip.has("[Content_Types].xml") || (zip.has("mimetype") && zip.has("content.xml"))) {
        throw new UnfitFile(
            source.name(),
            Cause.OTHER_FORMAT,
            "this is an office document other than .xlsx, such as .ods or .xlsb; save it as .xlsx"
                + " or CSV");
      }
      for (ZipArchiveEntry entry : zip.reserve(scratch)) {
        String name = ZipReader.name(entry);
        if (!HIDDEN.matcher(name).find()) {
          Source member = member(source, name);
          try (OutputStream out = Files.newOutputStream(member.path())) {
            zip.copy(entry, out);
          }
          members.add(member);
        }
      }
    }
    return members;
  }

  private List<Source> untar(Source source) throws IOException {
    List<Source> members = new ArrayList<>();
    try (InputStream bytes = source.open();
        TarArchiveInputStream tar = new TarArchiveInputStream(bytes, UTF_8.name())) {
      for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
        scratch.reserveFile(source);
        scratch.reserve(source, entry.getRealSize());
        boolean plain = entry.isFile() && !entry.isSymbolicLink() && !entry.isLink();
        if (plain && !HIDDEN.matcher(entry.getName()).find()) {
          Source member = member(source, entry.getName().replaceFirst("^\\./", ""));
          try (OutputStream out = Files.newOutputStream(member.path())) {
            tar.transferTo(out);
          }
          members.add(member);
        }
      }
      // Tar has no checksum of its data. That of gzip is checked at the end of the stream.
      drain(bytes, source);
    }
    return members;
  }

  /** A gzipped member declares no size that can be trusted, so it is measured. */
  private void reserveIfGzipped(Source member) throws IOException {
    try (InputStream raw = Files.newInputStream(member.path())) {
      if (raw.read() == 0x1f && raw.read() == 0x8b) {
        try (InputStream bytes = member.open()) {
          drain(bytes, member);
        }
      }
    }
  }

  private void drain(InputStream bytes, Source source) throws IOException {
    byte[] buffer = new byte[64 << 10];
    for (int read = bytes.read(buffer); read >= 0; read = bytes.read(buffer)) {
      scratch.reserve(source, read);
    }
  }

  private Source member(Source archive, String entry) throws IOException {
    String name = Normalizer.normalize(entry, Normalizer.Form.NFC).replaceAll("\\p{Cc}", "?");
    String folder = Source.withoutExtension(Objects.requireNonNullElse(archive.location(), ""));
    return new Source(
        archive.name() + "/" + name,
        scratch.newFile(),
        true,
        folder + "/" + name,
        Source.Origin.whole(Source.Form.PLAIN));
  }
}
