package io.sensorselect.ingest.recording;

import static io.sensorselect.ingest.Fixtures.write;
import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.message.Reading;
import io.sensorselect.ingest.Fixtures;
import io.sensorselect.ingest.text.Numbers;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;

/** Whatever is written in any dialect is read back, in order. */
class RoundTripTest {
  /** The empty pattern stands for milliseconds since 1970. */
  private static final String[] PATTERNS = {
    "yyyy-MM-dd'T'HH:mm:ssXXX",
    "yyyy/MM/dd HH:mm",
    "dd.MM.yyyy HH:mm",
    "M/d/yyyy h:mm a",
    "d MMM yyyy HH:mm",
    "yyyyMMddHH",
    ""
  };

  private Path folder;

  @BeforeProperty
  void makeFolder() throws IOException {
    folder = Files.createTempDirectory("properties");
  }

  @AfterProperty
  void removeFolder() throws IOException {
    Files.deleteIfExists(folder.resolve("data"));
    Files.delete(folder);
  }

  @SafeVarargs
  private static <T> T any(Random random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  @Property(tries = 300, seed = "5")
  void aRecordingInAnyDialectIsReadBack(@ForAll long seed) {
    Random random = new Random(seed);
    String separator = any(random, ",", ";", "\t", "|", " ; ");
    String quote = any(random, "", "\"");
    char decimal = separator.equals(",") && quote.isEmpty() ? '.' : any(random, '.', ',');
    String pattern = any(random, PATTERNS);
    boolean wide = random.nextBoolean();
    List<String> sensors =
        any(
            random,
            List.of("001", "002", "17"),
            List.of("north", "süd 2"),
            List.of("370030005", "370110002"));
    List<List<String>> rows = new ArrayList<>();
    List<String> expected = new ArrayList<>();
    ZonedDateTime time =
        ZonedDateTime.of(
            1995 + random.nextInt(30), 1 + random.nextInt(12), 5, 0, 0, 0, 0, ZoneOffset.UTC);
    for (int step = 0; step < 30; step++, time = time.plusHours(13)) {
      String when =
          pattern.isEmpty()
              ? "" + time.toEpochSecond() * 1000
              : time.format(DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH));
      List<String> row = new ArrayList<>(List.of(when));
      for (String sensor : sensors) {
        double value = (random.nextInt(180_000) - 90_000) / 100.0;
        boolean missing = random.nextInt(6) == 0;
        String cell =
            missing
                ? any(random, "", "NA", "NaN", "-999", "---")
                : Numbers.show(value).replace('.', decimal);
        if (!missing) {
          expected.add(Fixtures.show(new Reading("n", sensor, time.toInstant(), value)));
        }
        row.add(cell);
        if (!wide) {
          rows.add(List.of(sensor, when, cell));
        }
      }
      if (wide) {
        rows.add(row);
      }
    }
    Collections.shuffle(rows, random);
    rows.add(
        0,
        wide
            ? Stream.concat(Stream.of(any(random, "time", "DATE", "")), sensors.stream()).toList()
            : List.of("Station ID", "Timestamp", "PM10"));
    Path file = save(rows, separator, quote, random);

    assertThat(Fixtures.read(file, "strict", true).readings()).isEqualTo(expected);
  }

  private Path save(List<List<String>> rows, String separator, String quote, Random random) {
    String text =
        any(random, "", "Export of 3 May 2024\n\n", "# one\n# two, three\n")
            + rows.stream()
                .map(row -> quote + String.join(quote + separator + quote, row) + quote)
                .collect(Collectors.joining("\n"))
            + any(random, "", "\n", "\n\nEnd of data\n");
    Charset charset = Charset.forName(any(random, "UTF-8", "UTF-16", "windows-1252"));
    return write(
        folder, "data", text.replace("\n", any(random, "\n", "\r\n", "\r")).getBytes(charset));
  }

  @Property(tries = 100, seed = "5")
  void sortingOnDiskIsAStableSort(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 3_000) int runLength) {
    record Entry(long micros, String sensor, double value) {}
    Random random = new Random(seed);
    List<Entry> entries = new ArrayList<>();
    try (SortedReadings sorted = new SortedReadings(runLength)) {
      for (int i = random.nextInt(Math.min(50 * runLength, 7_000)); i > 0; i--) {
        Entry entry =
            new Entry(
                random.nextInt(40) - 20L << 40, "s" + random.nextInt(1 + entries.size() / 50), i);
        entries.add(entry);
        sorted.add(entry.sensor(), entry.micros(), entry.value());
      }
      sorted.finish();
      entries.sort(Comparator.comparingLong(Entry::micros).thenComparing(Entry::sensor));
      for (int pass = 0; pass < 2; pass++) {
        List<Entry> found = new ArrayList<>();
        for (SortedReadings.Entry next : sorted) {
          found.add(new Entry(next.micros(), sorted.sensors().get(next.sensor()), next.value()));
        }
        assertThat(found).isEqualTo(entries);
      }
    }
  }

  @Property(tries = 1_000, seed = "5")
  void anyDoubleIsReadBackExactly(@ForAll long seed) {
    Random random = new Random(seed);
    double value = random.nextGaussian() * Math.pow(10, random.nextInt(60) - 30);
    assertThat(Numbers.parse(Double.toString(value), '.')).isEqualTo(value);
    assertThat(Numbers.parse(Numbers.show(value).replace('.', ','), ',')).isEqualTo(value);
  }
}
