package io.sensorselect.ingest.recording;

import static io.sensorselect.ingest.Fixtures.read;
import static io.sensorselect.ingest.Fixtures.write;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sensorselect.core.BadInputException;
import io.sensorselect.ingest.Fixtures;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same four readings, laid out in many ways. */
class TableLayoutTest {
  private static final List<String> EXPECTED =
      List.of(
          "007 2024-01-13T00:00:00Z -2",
          "Zürich 2024-01-13T00:00:00Z 1.5",
          "007 2024-01-14T00:00:00Z 1234.25",
          "Zürich 2024-01-14T00:00:00Z 3");
  private static final String WIDE = "time,Zürich,007\n2024-01-13,1.5,-2\n2024-01-14,3,1234.25\n";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        WIDE,
        "time,Zürich,007\r2024-01-14,3,1234.25\r\r2024-01-13,1.5,-2",
        "Zeit;Zürich;007;\r\n13.01.2024;1,5;−2;\r\n;;;\r\n14.01.2024;3;1234,25;\r\n",
        "sep=;\ntime;Zürich;007\n2024-01-13;1.5;-2\n2024-01-14;3;1'234.25\n",
        "\"time\", \"Zürich\", \"007\"\n"
            + "\"2024-01-13\", \"1,5\", \"-2\"\n"
            + "\"2024-01-14\", \"3\", \"1234,25\"\n",
        "Air quality,,\n"
            + "Exported,2024-02-01,\n"
            + "Rows,2,\n"
            + ",,\n"
            + "Date,Zürich,007\n"
            + "UTC,µg/m³,ppb\n"
            + "2024-01-13,1.5,-2\n"
            + "2024-01-14,3,1234.25\n"
            + "End\n",
        ",North,South\nwhen,Zürich,007\n2024-01-13,1.5,-2\n2024-01-14,3,1234.25\n",
        "# a note of some length about this file\n"
            + "#YY MM DD Zürich 007\n"
            + "#yr mo dy m m\n"
            + "2024  1 13 1.5 -2\n"
            + "2024  1 14 3 1234.25\n",
        "time Zürich 007\n2024-01-13 00:00 1.5 -2\n2024-01-14 00:00 3 1234.25\n",
        ",Zürich,007\n1705104000,1.5,-2\n1705190400,3,1234.25\n",
        "007\tZürich\tDate\tTime\n-2\t1.5\t2024-01-12\t24:00\n1234.25\t3\t2024-01-14\t00:00\n",
        "year,doy,hhmm,Zürich,007\n2024,12,2400,1.5,-2\n2024,14,0,3,1234.25\n",
        "date|hour|Zürich|007\n20240112|24|1.5|-2\n20240114|0|3|1234.25\n",
        "time,Zürich,007\n2024-01-13,1.5,-2\ntime,Zürich,007\n2024-01-14,3,1234.25\n",
        "sensor,time,value\n"
            + "Zu\u0308rich,2024-01-14,3\n"
            + "Zürich,2024-01-13,1.5\n"
            + "007,2024-01-13,-2\n"
            + "007,2024-01-14,1234.25\n",
        "\"Site ID\",DATE,Ozone,Latitude,note\n"
            + "Zürich,1/14/2024,3,47.1,\"two\n"
            + "lines\"\n"
            + "Zürich,1/13/2024,1.5,47.1,\n"
            + "007,1/13/2024,-2,46,\"a,\"\"b\"\"\"\n"
            + "007,1/14/2024,1234.25,46,\n",
        "\"time\" \"sensor\" \"value\"\n"
            + "\"1\" 2024-01-13 \"Zürich\" 1.5\n"
            + "\"2\" 2024-01-13 \"007\" -2\n"
            + "\"3\" 2024-01-14 \"Zürich\" 3\n"
            + "\"4\" 2024-01-14 \"007\" 1234.25\n",
        "{\"sensor\":\"Zürich\",\"time\":\"2024-01-13T00:00:00Z\",\"value\":1.5}\n"
            + "{\"sensor\":\"007\",\"time\":\"2024-01-13T01:00:00+01:00\",\"value\":-2}\n"
            + "{\"n\":\"007\",\"t\":1705190400,\"v\":1234.25}\n"
            + "{\"n\":\"Zürich\",\"t\":1705190400,\"v\":3}",
        "[\n"
            + "{\"bt\":1705104000,\"n\":\"Zürich\",\"v\":1.5},\n"
            + "{\"n\":\"007\",\"v\":-2},{\"n\":\"007\",\"t\":86400,\"v\":1234.25},{\"n\":\"Zürich\",\"t\":86400,\"v\":3}]",
        "# points\n"
            + "air,sensor=Zürich value=1.5 1705104000\n"
            + "air,sensor=007 value=-2i 1705104000000\n"
            + "air,sensor=Zürich value=3 1705190400000000000\n"
            + "air,sensor=007 value=1234.25 1705190400",
      })
  void readsTheSameWithoutAWarning(String text) {
    assertThat(read(write(folder, "data.txt", text)))
        .isEqualTo(new Fixtures.Result(EXPECTED, List.of()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          time,Zürich,007~2024-01-13,1.5,-2~2024-01-14,3,1234.25~Total,4.5,1232.25 | totals is skipped
          time,Zürich,007~2024-01-13,1.5,-2~#2024-01-12,9,9~2024-01-14,3,1234.25 | skipped as a comment
          id,time,Zürich,note,007~1,2024-01-13,1.5,ok,-2~2,2024-01-14,3,ok,1234.25 | not read as sensors: 'id', 'note'
          date,date_loaded,Zürich,007~2024-01-13,2024-02-01,1.5,-2~2024-01-14,2024-02-01,3,1234.25 | times are taken from 'date'
          yr mo dy Zürich 007~24 1 13 1.5 -2~24 1 14 3 1234.25 | '24-01-13' is taken to be in 2024
          time (GMT-05:00),Zürich,007~2024-01-13,1.5,-2~2024-01-14,3,1234.25 | give --zone
          Times are UTC+1.~time,Zürich,007~2024-01-13,1.5,-2~2024-01-14,3,1234.25 | line 1 says 'UTC+1'; give --zone
          time,Zürich,007~2024-01-13,1.5,-2~2024-01-14,3,1234.25~a;2024-01-15;3 | data.csv:4: a line at the end
          time,who,pm~2024-01-13,Zürich,1.5~2024-01-13,007,-2~2024-01-14,Zürich,3~2024-01-14,007,1234.25~2024-01-14,a,~2024-01-14,b,~2024-01-14,c,~2024-01-14,d,~2024-01-14,e,~2024-01-14,f,~2024-01-14,g,~2024-01-14,h, | ids are taken from 'who'
          time,Zürich,007~2024-01-12,-999,NA~2024-01-13,1.5,-2~2024-01-14,3,1234.25 | -999 is taken as missing
          time,Zürich,007~2024-01-11,off,off~2024-01-12,off,---~2024-01-13,1.5,-2~2024-01-14,3,1234.25 | 'off' stands in place of numbers
          """)
  void readsTheSameAndSaysWhatItAssumed(String text, String warning) {
    Fixtures.Result result = read(write(folder, "data.csv", text.replace('~', '\n')));
    assertThat(result.readings()).isEqualTo(EXPECTED);
    assertThat(result.warnings()).singleElement().asString().contains(warning);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-16BE,false",
    "UTF-32LE,true"
  })
  void findsTheEncoding(Charset charset, boolean marked) {
    Path file = write(folder, "data.csv", ((marked ? "\uFEFF" : "") + WIDE).getBytes(charset));
    assertThat(read(file)).isEqualTo(new Fixtures.Result(EXPECTED, List.of()));
  }

  @Test
  void reportsAWesternCodePageAndAsksForAnyOther() {
    Fixtures.Result western =
        read(write(folder, "a.csv", WIDE.getBytes(Charset.forName("windows-1252"))));
    assertThat(western.readings()).isEqualTo(EXPECTED);
    assertThat(western.warnings()).singleElement().asString().contains("a.csv:1", "windows-1252");

    Charset cyrillic = Charset.forName("windows-1251");
    Path file = write(folder, "b.csv", "time,Тверь\n2024-01-13,1\n".getBytes(cyrillic));
    assertThatThrownBy(() -> read(file)).hasMessageContainingAll("b.csv:1", "--encoding");
    assertThat(read(file, "encoding", cyrillic).readings())
        .containsExactly("Тверь 2024-01-13T00:00:00Z 1");
  }

  @Test
  void unzipsAndNoticesWhenTheEndIsMissing() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream zip = new GZIPOutputStream(bytes)) {
      zip.write(WIDE.getBytes(UTF_8));
    }
    assertThat(read(write(folder, "a.csv.gz", bytes.toByteArray())).readings()).isEqualTo(EXPECTED);
    Path cut = write(folder, "b.csv.gz", Arrays.copyOf(bytes.toByteArray(), bytes.size() - 12));
    assertThatThrownBy(() -> read(cut))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("cut short");
  }

  @Test
  void readsStandardInput() {
    InputStream original = System.in;
    try {
      System.setIn(new ByteArrayInputStream(WIDE.getBytes(UTF_8)));
      assertThat(read(Path.of("-")).readings()).isEqualTo(EXPECTED);
    } finally {
      System.setIn(original);
    }
  }

  @Test
  void namesAFilePerStationAfterTheFileAndSkipsTheReadMe() {
    write(folder, "Zurich.csv", "date,ozone\n01/13/2024,1.5\n01/14/2024,3\n");
    write(folder, "deep/007.csv", "date,ozone\n01/02/2024,-2\n");
    write(folder, "README.txt", "Ozone at 2 stations.\n");
    write(folder, ".hidden", "date,ozone\n01/13/2024,9\n");
    Fixtures.Result result = read(folder);
    assertThat(result.readings())
        .as("the order of day and month comes from the other file")
        .containsExactly(
            "007 2024-01-02T00:00:00Z -2",
            "Zurich 2024-01-13T00:00:00Z 1.5",
            "Zurich 2024-01-14T00:00:00Z 3");
    assertThat(result.warnings())
        .hasSize(2)
        .anyMatch(line -> line.matches("skipped .*README.txt.*"));
  }

  @Test
  void joinsWideFilesThatFollowEachOther() {
    write(folder, "air_2024-01-13.csv", "time,Zürich,007\n2024-01-13,1.5,-2\n");
    write(folder, "air_2024-01-14.csv", "time;007;Zürich\n2024-01-14;1234,25;3\n");
    assertThat(read(folder)).isEqualTo(new Fixtures.Result(EXPECTED, List.of()));
  }

  @Test
  void readsATableWithoutAHeaderByPosition() {
    Path file =
        write(
            folder,
            "a.csv",
            "Zürich,2024-01-13,1.5\n"
                + "007,2024-01-13,-2\n"
                + "Zürich,2024-01-14,3\n"
                + "007,2024-01-14,1234.25\n");
    assertThat(read(file, "sensorColumns", List.of("1")).readings()).isEqualTo(EXPECTED);
  }

  @ParameterizedTest
  @CsvSource({"Fühler, room", "Kanal, ''"})
  void findsTheIdsOfALoggerThatPollsItsChannelsInTurn(String heading, String prefix) {
    assertThat(read(polled(heading, prefix)).readings())
        .hasSize(30)
        .startsWith(prefix + "0 2024-01-13T00:00:00Z 0.5", prefix + "1 2024-01-13T00:00:01Z 1.5");
  }

  @Test
  void warnsOfASensorThatLooksLikeAColumnOfIds() {
    assertThat(read(polled("slot", "")).warnings())
        .singleElement()
        .asString()
        .contains("'slot'", "--sensor-column");
  }

  @Test
  void aRoomMayBeOneSensorOfAWideTable() {
    Path file =
        write(
            folder,
            "wide.csv",
            "time,room,yard\n2024-01-13,20,3\n2024-01-14,20,4\n2024-01-15,21,2\n");
    assertThat(read(file).readings()).hasSize(6).contains("room 2024-01-15T00:00:00Z 21");
  }

  private Path polled(String heading, String prefix) {
    var text = new StringBuilder("time," + heading + ",temperature\n");
    for (int row = 0; row < 30; row++) {
      text.append(
          String.format(
              Locale.ROOT, "2024-01-13 00:00:%02d,%s%d,%d.5\n", row, prefix, row % 3, row));
    }
    return write(folder, "logger.csv", text.toString());
  }
}
