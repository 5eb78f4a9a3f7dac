package io.sensorselect.app.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.sensorselect.app.Needs;
import io.sensorselect.app.Program;
import io.sensorselect.core.message.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;

/** A headless Chromium that keeps its console and its requests, and can reach only this machine. */
public final class Browser implements AutoCloseable {
  private final ChromeDriver driver;

  /** Saves downloads in the folder. */
  public Browser(Path folder) {
    var options =
        new ChromeOptions()
            .setBinary(Needs.program("chromium").toFile())
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--disable-background-networking",
                "--disable-component-update",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--window-size=1400,1000");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setExperimentalOption("prefs", Map.of("download.default_directory", folder.toString()));
    options.setCapability("goog:loggingPrefs", Map.of("browser", "WARNING", "performance", "ALL"));
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(Needs.program("chromedriver").toFile())
                .build(),
            options);
  }

  public void open(String url) {
    driver.get(url);
  }

  public WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  /** The text that a user sees in the matching elements, read in one go since the page redraws. */
  public String text(String selector) {
    return (String)
        driver.executeScript(
            "return [...document.querySelectorAll(arguments[0])].filter(e =>"
                + " e.checkVisibility()).map(e => e.innerText ?? e.textContent).join('\\n"
                + "')",
            selector);
  }

  long count(String selector) {
    return (Long)
        driver.executeScript("return document.querySelectorAll(arguments[0]).length", selector);
  }

  Object script(String code) {
    return driver.executeScript(code);
  }

  public void awaitText(String selector, String part) {
    await().atMost(Program.PATIENCE).untilAsserted(() -> assertThat(text(selector)).contains(part));
  }

  /** Narrows the window to a phone's, where nothing may stick out sideways or be cut off. */
  public void assertFitsAPhone() {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", 360, "height", 740, "deviceScaleFactor", 1, "mobile", true));
    await()
        .atMost(Program.PATIENCE)
        .untilAsserted(
            () ->
                assertThat(script("return document.documentElement.scrollWidth")).isEqualTo(360L));
    String cutOff =
        "return [...document.querySelectorAll('.scroll')].filter(e => e.scrollWidth >"
            + " e.clientWidth).length";
    await().atMost(Program.PATIENCE).untilAsserted(() -> assertThat(script(cutOff)).isEqualTo(0L));
  }

  /** Types into whatever has the focus. */
  void type(CharSequence... keys) {
    driver.switchTo().activeElement().sendKeys(keys);
  }

  /** The console's warnings and errors since the last call. */
  public List<String> complaints() {
    return driver.manage().logs().get("browser").getAll().stream()
        .map(LogEntry::getMessage)
        .toList();
  }

  /**
   * What web pages have asked for since the last call, apart from data that they held themselves.
   */
  List<String> requests() throws IOException {
    List<String> urls = new ArrayList<>();
    for (LogEntry entry : driver.manage().logs().get("performance")) {
      JsonNode event = Json.mapper().readTree(entry.getMessage()).path("message");
      if (event.path("method").asText().equals("Network.requestWillBeSent")
          && !event.at("/params/documentURL").asText().startsWith("chrome")) {
        urls.add(event.at("/params/request/url").asText());
      }
    }
    return urls.stream()
        .filter(url -> !url.startsWith("data:") && !url.startsWith("blob:"))
        .toList();
  }

  @Override
  public void close() {
    driver.quit();
  }
}
