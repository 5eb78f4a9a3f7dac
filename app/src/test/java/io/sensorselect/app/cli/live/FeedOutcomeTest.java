package io.sensorselect.app.cli.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.message.NetworkStatus;
import io.sensorselect.core.message.Rejection;
import io.sensorselect.core.message.Warning;
import io.sensorselect.ingest.live.Sink;
import io.sensorselect.ingest.live.StatusSource;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FeedOutcomeTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  private Duration now = Duration.ZERO;

  private final Feed.Timer timer =
      new Feed.Timer() {
        @Override
        public Duration elapsed() {
          return now;
        }

        @Override
        public void sleep(Duration length) {
          now = now.plus(length);
        }
      };

  private static NetworkStatus status(long readings, Map<Rejection.Reason, Long> rejected) {
    return new NetworkStatus(
        "city", null, 0, null, readings, 0, 0, rejected, List.of(), List.of(), List.of());
  }

  /** Reports on 1,000 readings. The status goes through these, and stays at the last. */
  private int report(NetworkStatus... statuses) throws InterruptedException {
    AtomicInteger asked = new AtomicInteger();
    return report(
        () -> Optional.of(statuses[Math.min(asked.getAndIncrement(), statuses.length - 1)]));
  }

  private int report(StatusSource source) throws InterruptedException {
    return new FeedOutcome(source, timer)
        .report(1_000, new PrintWriter(out, true), new PrintWriter(err, true));
  }

  @Test
  void countsOnlyWhatHappenedSinceItBegan() throws InterruptedException {
    int exitCode =
        report(
            status(500, Map.of(Rejection.Reason.LATE, 400L)),
            status(900, Map.of(Rejection.Reason.LATE, 400L)),
            status(1_500, Map.of(Rejection.Reason.LATE, 401L, Rejection.Reason.GLITCH, 9L)));

    assertThat(exitCode).isZero();
    assertThat(out.toString())
        .isEqualToIgnoringNewLines("Used 990 of 1,000. Rejected: 1 late, 9 glitch.");
    assertThat(err.toString()).startsWith("warning: 1 reading dropped as late");
  }

  @ParameterizedTest
  @CsvSource({
    "LATE, 51, 1",
    "AHEAD, 1000, 1",
    "OUT_OF_RANGE, 1000, 1",
    "OUT_OF_RANGE, 300, 0",
    "DUPLICATE, 1000, 0"
  })
  void failsWhenGoodReadingsWereDropped(Rejection.Reason reason, long count, int exitCode)
      throws InterruptedException {
    assertThat(report(status(0, Map.of()), status(1_000, Map.of(reason, count))))
        .isEqualTo(exitCode);
    assertThat(err.toString().contains("error: ")).isEqualTo(exitCode == 1);
  }

  @Test
  void readingsThatAStalledNetworkHoldsAreNotCalledUsed() throws InterruptedException {
    var stalled =
        new NetworkStatus(
            "city",
            null,
            0,
            null,
            1_000,
            0,
            0,
            Map.of(),
            List.of(),
            List.of(new Warning(Warning.Kind.STALLED, "set the date")),
            List.of());

    assertThat(report(status(0, Map.of()), stalled)).isOne();
    assertThat(out.toString()).startsWith("Used at most 1,000 of");
    assertThat(err.toString()).contains("warning: set the date", "error: ");
  }

  @Test
  void saysSoWhenItCannotTell() throws InterruptedException {
    assertThat(report(status(0, Map.of()), status(10, Map.of()))).isZero();
    assertThat(
            report(
                () -> {
                  throw new Sink.UnavailableException("there is no dashboard", null);
                }))
        .isZero();

    assertThat(out.toString()).isEmpty();
    assertThat(err.toString()).contains("has taken only 10", "there is no dashboard");
  }
}
