package io.sensorselect.ingest.format.converters;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.Names;
import io.sensorselect.ingest.format.ReadingCollector;
import io.sensorselect.ingest.format.RecordingFormat;
import io.sensorselect.ingest.format.Scratch;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.Shell;
import io.sensorselect.ingest.text.Source;
import io.sensorselect.ingest.text.UnfitFile;
import io.sensorselect.ingest.text.UnfitFile.Cause;
import java.io.IOException;
import java.io.OutputStream;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/**
 * Excel's .xlsx workbooks. Each sheet becomes a table, whose lines are numbered as its rows are.
 */
public record WorkbookFormat(ReadOptions options, ReadingCollector collector, Scratch scratch)
    implements RecordingFormat {
  /** Sheets are streamed, but a workbook's other parts, such as its texts, are held in memory. */
  private static final long LARGEST_PART_IN_MEMORY = 64 << 20;

  private static final int LAST_ROW = 1 << 20;

  @Override
  public boolean recognises(Source source) {
    if (!ZipReader.isZip(source)) {
      return false;
    }
    try (ZipReader zip = new ZipReader(source)) {
      return zip.has("xl/workbook.xml");
    } catch (IOException e) {
      // ArchiveFormat takes it next, and reports the damage.
      return false;
    }
  }

  @Override
  public boolean converts() {
    return true;
  }

  @Override
  public List<Source> open(Source source) {
    try {
      checkSizes(source);
      try (ReadableWorkbook book =
          new ReadableWorkbook(source.path().toFile(), new ReadingOptions(true, true))) {
        return convert(source, book);
      }
    } catch (BadInputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      // The library reports damaged XML through unchecked exceptions of many kinds.
      throw Scratch.failure(source, e);
    }
  }

  /** The library inflates whatever it is given, so every part is first proved to be as declared. */
  private void checkSizes(Source source) throws IOException {
    try (ZipReader zip = new ZipReader(source)) {
      for (ZipArchiveEntry part : zip.reserve(scratch)) {
        if (part.getSize() > LARGEST_PART_IN_MEMORY
            && !part.getName().matches("xl/(worksheets/[^/]*|media/.*|calcChain\\.xml)")) {
          throw new BadInputException(
              source.name()
                  + ": its texts or styles take more than the limit of "
                  + (LARGEST_PART_IN_MEMORY >> 20)
                  + " MiB; save it as CSV");
        }
        zip.copy(part, OutputStream.nullOutputStream());
      }
    }
  }

  private List<Source> convert(Source source, ReadableWorkbook book) throws IOException {
    List<Source> tables = new ArrayList<>();
    for (Sheet sheet : chosen(source, book.getSheets().toList())) {
      scratch.reserveFile(source);
      try (TableWriter table = new TableWriter(source, options, scratch);
          Stream<Row> rows = sheet.openStream()) {
        copy(rows.iterator(), new SheetCells(book.isDate1904(), table::number), table);
        if (table.rows() > 0) {
          String name =
              Normalizer.normalize(sheet.getName(), Normalizer.Form.NFC).replaceAll("\\p{Cc}", "?");
          String folder =
              Source.withoutExtension(Objects.requireNonNullElse(source.location(), ""));
          tables.add(
              table.finish(
                  source.name() + "[" + name + "]",
                  folder + "/" + name + ".xlsx",
                  Source.Form.SHEET,
                  List.of()));
        }
      }
    }
    if (tables.isEmpty()) {
      throw new UnfitFile(source.name(), Cause.NO_DATA, "the sheets are empty; check the workbook");
    }
    // A workbook's only sheet goes by the name of the workbook.
    Source first = tables.get(0);
    return tables.size() > 1
        ? tables
        : List.of(new Source(first.name(), first.path(), true, source.location(), first.origin()));
  }

  private List<Sheet> chosen(Source source, List<Sheet> sheets) {
    List<Sheet> chosen = new ArrayList<>();
    for (String name : options.sheets()) {
      chosen.add(
          sheets.stream()
              .filter(sheet -> sheet.getName().strip().equalsIgnoreCase(name.strip()))
              .findFirst()
              .orElseThrow(
                  () ->
                      new UnfitFile(
                          source.name(),
                          Cause.COLUMN_NEEDED,
                          "--sheet names "
                              + Names.quote(name)
                              + ", and there is no such sheet; "
                              + Names.suggest(
                                  name, sheets.stream().map(Sheet::getName).toList()))));
    }
    for (Sheet sheet : options.sheets().isEmpty() ? sheets : List.<Sheet>of()) {
      if (sheet.getVisibility() == SheetVisibility.VISIBLE) {
        chosen.add(sheet);
      } else {
        collector.warn(
            source.name()
                + ": a hidden sheet is not read; --sheet "
                + Shell.word(sheet.getName())
                + " reads it");
      }
    }
    return chosen.stream().distinct().toList();
  }

  private static void copy(Iterator<Row> rows, SheetCells text, TableWriter table)
      throws IOException {
    while (rows.hasNext()) {
      Row row = rows.next();
      List<String> cells = new ArrayList<>();
      for (Cell cell : row) {
        cells.add(cell == null ? "" : text.of(cell));
      }
      while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
        cells.remove(cells.size() - 1);
      }
      if (!cells.isEmpty()) {
        while (table.rows() < Math.min(row.getRowNum(), LAST_ROW) - 1) {
          table.add(List.of());
        }
        table.add(cells);
      }
    }
  }
}
