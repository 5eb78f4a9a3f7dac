package io.sensorselect.app.devices;

import io.sensorselect.app.Repository;
import java.io.IOException;
import java.nio.file.Files;

/** The settings blocks of docs/operator/devices.md. */
final class Manual {

  /** The id of its ChirpStack application. */
  static final String APPLICATION = "0d5e1c7a-52b1-4f0e-9c3d-7a41e6b8f210";

  private Manual() {}

  /** The first block under a heading, with its broker replaced. */
  static String block(String heading, String url) throws IOException {
    String manual = Files.readString(Repository.file("docs/operator/devices.md"));
    int start =
        manual.indexOf("```yaml", manual.indexOf("# " + heading + "\n")) + "```yaml".length();
    return manual
        .substring(start, manual.indexOf("```", start))
        .replaceAll("url: \\S+", "url: " + url);
  }
}
