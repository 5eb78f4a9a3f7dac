package io.sensorselect.dashboards.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sensorselect.core.message.Json;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Packs a template, its styles, its modules and its data into one HTML file. The modules go into an
 * import map as {@code data:} URLs, so the report runs the live page's files with no bundler.
 */
public final class SingleFilePage {
  private static final Pattern IMPORT = Pattern.compile("from \"\\./([^\"]+)\"");
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");

  private SingleFilePage() {}

  /** Fills the reports' template, with {@code NAME.js} as its script. */
  public static String of(String name, Object data) {
    // With no '<' left, no text of a user's can close the script element that holds it.
    String json = Json.text(data).replace("<", "\\u003c");
    Map<String, String> modules = new TreeMap<>();
    collect(name + ".js", modules);
    Map<String, String> slots =
        Map.of(
            "nonce",
            digest(json),
            "script",
            name + ".js",
            "icon",
            dataUrl("image/svg+xml", Assets.read("icon.svg")),
            "style",
            Assets.read("style.css"),
            "licence",
            Assets.read("d3-licence.txt"),
            "d3",
            Assets.read("d3.js"),
            "modules",
            Json.text(Map.of("imports", modules)),
            "data",
            json);
    return SLOT.matcher(Assets.read("report.html"))
        .replaceAll(slot -> Matcher.quoteReplacement(requireNonNull(slots.get(slot.group(1)))));
  }

  /** A {@code data:} URL has no folder, so relative imports become bare names. */
  private static void collect(String module, Map<String, String> modules) {
    if (!modules.containsKey(module)) {
      String source = Assets.read(module);
      modules.put(
          module, dataUrl("text/javascript", IMPORT.matcher(source).replaceAll("from \"$1\"")));
      IMPORT.matcher(source).results().forEach(imported -> collect(imported.group(1), modules));
    }
  }

  private static String dataUrl(String type, String text) {
    return "data:" + type + ";base64," + Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
  }

  /**
   * Data cannot hold its own digest, which therefore serves as a nonce and keeps a report
   * reproducible.
   */
  private static String digest(String text) {
    try {
      return HexFormat.of()
          .formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }
}
