package io.sensorselect.ingest;

import static io.sensorselect.ingest.Fixtures.write;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import io.sensorselect.core.BadInputException;
import io.sensorselect.core.devices.PayloadMapping;
import io.sensorselect.ingest.live.MemorySink;
import io.sensorselect.ingest.live.mqtt.MqttMessages;
import io.sensorselect.ingest.matrix.MatrixFile;
import io.sensorselect.ingest.matrix.SensorTable;
import io.sensorselect.ingest.message.Batch;
import io.sensorselect.ingest.message.Origin;
import io.sensorselect.ingest.recording.Recording;
import io.sensorselect.ingest.text.Lines;
import io.sensorselect.ingest.text.ReadOptions;
import io.sensorselect.ingest.text.TextFile;
import io.sensorselect.ingest.time.TimeFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;

/** Every parser ends in a result or in a one-line complaint, whatever it is given. */
class FuzzTest {
  /** Far longer than any of these take: it only tells a hang from an answer. */
  private static final Duration HANG = Duration.ofSeconds(60);

  private static final List<String> SAMPLES =
      List.of(
          "time,a,b\n2024-10-27T02:30:00Z,1.5,2\n2024-10-27 02:30,,3\n2024-03-31 02:30,4,-999\n",
          "Title\n"
              + "Station ID;Date;Time;Value;Unit\n"
              + ";;;°C;\n"
              + "7;13.01.24;24:00;1,5;C\n"
              + "7;14.01.24;01:00;\"2\";C\n"
              + "End\n",
          "Yr Mo Dy hh mm a b\n61 1 1 0 5 1.5 2\n61 1 2 1 10 NaN 3\n",
          "year,doy,time,id,x\n2024,60,930,a,1\n2024,60,930,b,2\n",
          "ts\tsensor\tvalue\n1705104000\ta\t1e3\n1705104060\ta\t2\n",
          ",a,b\na,2,0.5\nb,0.5,3\n",
          "1 0\n0 1\n",
          "sensor,latitude,longitude,cost,group\na,1.5,2,3,g\nb,2,3,4,h\n",
          "[{\"bn\":\"d:\",\"bt\":1.7e9,\"bu\":\"Cel\",\"n\":\"a\",\"v\":1},{\"n\":\"b\",\"t\":-5,\"v\":2}]",
          "{\"sensor\":\"a\",\"time\":\"2024-01-01T00:00:00Z\",\"value\":1}\n"
              + "{\"network\":\"city\",\"value\":2}\n",
          "air,site=a\\ b,x=y value=1.5,n=2i,s=\"q\\\"\",ok=t 1705104000\nair value=2 1705104060\n",
          "time,a,a_flag,b,b_flag\n2024-01-13,99,1,2,0\n2024-01-14,99,1,3,1\n2024-01-15,1,1,4,1\n",
          "site,date,06:00,12:00,18:00\na,2024-03-31,1,2,3\nb,2024-03-31,4,,6\n",
          "site,year,month,day1,day2,day31\na,2024,2,1,2,3\n",
          "site,2024-01-13,2024-01-14\na,1,2\nb,3,4\n",
          "Well,Depth,Built\nw,7,2001-01-13\n\nDate,a\n2024-01-13,1\nDate,b\n2024-01-13,2\n",
          ",north,,south,\ndate,no2,status,no2,status\n2024-01-13,1,V,2,N\n",
          "[{\"box\":{\"id\":7},\"date\":\"2024-01-13\",\"pm\":1.5},{\"date\":\"2024-01-14\",\"pm\":[2]}]",
          "{\"s\":[{\"id\":\"a\",\"d\":[{\"time\":\"2024-01-13\",\"x\":1}]}],\"h\":{\"time\":[\"2024-01-13\"],\"x\":[1]}}",
          "12.5");
  private static final List<String> PIECES =
      List.of(
          ",",
          ";",
          "\t",
          " ",
          "\n",
          "\r",
          "\"",
          "\\",
          "#",
          "=",
          ":",
          "-",
          ".",
          "/",
          "{",
          "}",
          "[",
          "]",
          "\0",
          "\uFEFF",
          "é",
          "٣",
          "０",
          "²",
          "0",
          "9999",
          "99999999999999999999",
          "1e999",
          "-1e-999",
          "NaN",
          "null",
          "time",
          "date",
          "year",
          "month",
          "sensor",
          "value",
          "Total",
          "2024-01-01",
          "10:00",
          "sep=",
          "+99:99",
          "1,234");
  private static final List<ReadOptions> OPTIONS =
      List.of(
          ReadOptions.DEFAULT,
          Fixtures.options("timeColumns", List.of("none"), "sensorFromPath", "{sensor}"),
          Fixtures.options("across", ReadOptions.Across.DAYS, "dropFlags", List.of("0", "N")),
          Fixtures.options(
              "across",
              ReadOptions.Across.DATES,
              "flagColumns",
              List.of("2"),
              "sensorColumns",
              List.of("1,2")),
          Fixtures.options(
              "zone", ZoneId.of("Europe/Paris"), "dateOrder", ReadOptions.DateOrder.DMY),
          Fixtures.options("headerLine", 2, "strict", true, "timeColumns", List.of("2,3")),
          Fixtures.options(
              "headerLine",
              0,
              "timeColumns",
              List.of("1,2,3"),
              "dateOrder",
              ReadOptions.DateOrder.MDY),
          Fixtures.options(
              "timeFormat",
              "excel",
              "sensorColumns",
              List.of("2"),
              "where",
              Map.of("3", Set.of("1"))),
          Fixtures.options(
              "timeFormat",
              "yyyy-MM-dd[ HH:mm]",
              "separator",
              ',',
              "decimal",
              ',',
              "encoding",
              UTF_8));

  private static final Object[] WORKBOOK =
      Fixtures.unzip(
          Fixtures.workbook(
              book -> {
                var sheet = book.newWorksheet("Data");
                Fixtures.row(sheet, 0, "date", "time", "a", "b");
                Fixtures.row(sheet, 1, LocalDate.of(2024, 1, 13), LocalTime.NOON, 1.5, "NA");
              }));

  private Path folder;

  @BeforeProperty
  void makeFolder() throws IOException {
    folder = Files.createTempDirectory("fuzz");
  }

  @AfterProperty
  void removeFolder() throws IOException {
    Files.deleteIfExists(folder.resolve("data"));
    Files.delete(folder);
  }

  @Property(tries = 2_500, seed = "6", shrinking = ShrinkingMode.OFF)
  void damagedInputEndsInAResultOrAComplaint(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] bytes = damaged(SAMPLES.get(random.nextInt(SAMPLES.size())), random);
    everyParserAnswers(
        bytes, OPTIONS.get(random.nextBoolean() ? 0 : random.nextInt(OPTIONS.size())));
  }

  /** The damage is done to the archive itself, or to one of the files in it. */
  @Property(tries = 400, seed = "6", shrinking = ShrinkingMode.OFF)
  void damagedArchivesAndWorkbooksEndInAResultOrAComplaint(@ForAll long seed) {
    Random random = new Random(seed);
    Object[] files =
        random.nextBoolean()
            ? WORKBOOK.clone()
            : new Object[] {
              "a_2023.csv",
              SAMPLES.get(0).getBytes(UTF_8),
              "a_2024.csv",
              SAMPLES.get(random.nextInt(SAMPLES.size())).getBytes(UTF_8)
            };
    boolean inside = random.nextBoolean();
    if (inside) {
      int file = 2 * random.nextInt(files.length / 2) + 1;
      files[file] = damaged(new String((byte[]) files[file], UTF_8), random);
    }
    byte[] bytes = Fixtures.zip(files);
    if (!inside) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
    }
    everyParserAnswers(bytes, ReadOptions.DEFAULT);
  }

  private static byte[] damaged(String sample, Random random) {
    StringBuilder text = new StringBuilder(sample);
    for (int edits = 1 + random.nextInt(6); edits > 0; edits--) {
      int from = random.nextInt(text.length() + 1);
      int to = Math.min(text.length(), from + random.nextInt(random.nextBoolean() ? 2 : 12));
      String piece =
          random.nextInt(4) == 0 ? text.substring(from) : PIECES.get(random.nextInt(PIECES.size()));
      text.replace(from, to, random.nextInt(5) == 0 ? "" : piece);
    }
    byte[] bytes = text.toString().getBytes(UTF_8);
    if (bytes.length > 0 && random.nextInt(8) == 0) {
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
    }
    return bytes;
  }

  @Property(tries = 100, seed = "6")
  void randomBytesEndInAResultOrAComplaint(@ForAll byte[] bytes) {
    everyParserAnswers(bytes, ReadOptions.DEFAULT);
  }

  @Example
  void longRunsOfOneThingNeitherOverflowNorHang() {
    for (String piece :
        List.of(
            "1", "1 ", ",", "\"", "\" ", "(", "#", "a=", "\\", "[", "{\"a\":", "\n", "1,\n", " ")) {
      for (String start : List.of("", "time,a\n2024-01-01,1\n")) {
        everyParserAnswers((start + piece.repeat(20_000)).getBytes(UTF_8), ReadOptions.DEFAULT);
      }
    }
  }

  @Example
  void anOverlongLineAndDeepJsonAreRefused() {
    Path longLine = write(folder, "data", "time,a\n" + "9".repeat(Lines.LONGEST + 1));
    assertThatThrownBy(() -> Fixtures.read(longLine))
        .hasMessageContainingAll("data:2", "longer than the limit");
    Path deep = write(folder, "data", "[" + "{\"a\":".repeat(100_000));
    assertThatThrownBy(() -> Fixtures.read(deep))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("nesting depth");
  }

  private void everyParserAnswers(byte[] bytes, ReadOptions options) {
    Path file = write(folder, "data", bytes);
    Instant now = Instant.parse("2024-01-01T00:00:00Z");
    MqttMessages mqtt = new MemorySink().mqtt("{sensor}");
    List<Runnable> parsers =
        List.of(
            () -> {
              try (Recording recording = Recording.open(List.of(file), options)) {
                assertThat(recording.readings("n")).hasSize((int) recording.count());
                assertThat(recording.summaries()).allMatch(sensor -> sensor.coverage() > 0);
              }
            },
            () -> MatrixFile.read(file, warning -> {}),
            () -> SensorTable.read(file, warning -> {}),
            () -> TextFile.read(file),
            () -> Batch.ofJson(new Origin("city", null, now, false), PayloadMapping.NONE, bytes),
            () ->
                Batch.ofJson(
                    new Origin("city", "a", now, true),
                    new PayloadMapping(
                        null,
                        "/t",
                        PayloadMapping.values(List.of("/v", "/value")),
                        null,
                        null,
                        ZoneId.of("Europe/Paris"),
                        false),
                    bytes),
            () -> Batch.ofLineProtocol("city", bytes, TimeFormat.named("epoch-s"), now));
    assertTimeoutPreemptively(
        HANG,
        () -> {
          for (Runnable parser : parsers) {
            try {
              parser.run();
            } catch (BadInputException e) {
              assertThat(e.getMessage()).hasLineCount(1).hasSizeBetween(20, 2_000);
            } catch (RuntimeException e) {
              throw new AssertionError(
                  options + " on " + new String(bytes, 0, Math.min(bytes.length, 500), UTF_8), e);
            }
          }
          mqtt.read("a", bytes, now);
        });
  }
}
