package io.sensorselect.core.control;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sensorselect.core.message.Json;
import io.sensorselect.core.settings.NetworkSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class PlanTest {
  private static final Instant TIME = Instant.parse("2025-03-01T05:00:00Z");
  private static final NetworkSettings AIR =
      NetworkSettings.builder("air").select(1).step(Duration.ofHours(1)).surveyEvery(24).build();
  private static final Plan PLAN =
      new Plan(
          "air",
          3,
          TIME,
          Duration.ofHours(1),
          24,
          Map.of("a", new Plan.Duty(Plan.Reason.HANDOVER, 2)),
          Set.of("b"));

  @Test
  void aSleepingSensorWakesAtTheSurveysHoweverLateItAsks() {
    for (int days : new int[] {0, 1, 400}) {
      Instant now = TIME.plus(Duration.ofDays(days)).plusMillis(1);
      SensorSchedule schedule = PLAN.schedule("b", now);
      assertThat(schedule.on()).isFalse();
      assertThat(schedule.nextReport()).isBetween(now, now.plus(schedule.period()));
      assertThat(PLAN.reportsAt("b", schedule.nextReport())).isTrue();
      assertThat(PLAN.reportsAt("b", schedule.nextReport().plus(PLAN.step()))).isFalse();
      assertThat(schedule.asksTheSameAs(PLAN.schedule("b", TIME))).isTrue();
    }
  }

  @Test
  void aScheduleIsPlainEnoughForAMicrocontroller() {
    assertThat(Json.text(PLAN.schedule("a", TIME.plusSeconds(1))))
        .isEqualTo(
            "{\"version\":1,\"network\":\"air\",\"sensor\":\"a\",\"on\":true,\"nextReport\":\"2025-03-01T06:00:00Z\","
                + "\"period\":\"PT1H\",\"periodSeconds\":3600,\"phaseSeconds\":0,"
                + "\"validUntil\":\"2025-03-04T05:00:01Z\",\"validUntilSeconds\":1741064401}");
  }

  @Test
  void nobodySleepsBeforeTheFirstPlan() {
    assertThat(Plan.none(AIR).reportsAt("b", TIME)).isTrue();
    assertThat(Plan.none(AIR).schedule("b", TIME).period()).isEqualTo(Duration.ofHours(1));
  }

  @Test
  void itTravelsAmongTheReadingsAsANotice() {
    var notice = new Notice.Planned("air", PLAN);
    assertThat(Notice.read(Json.write(notice))).contains(notice);
    assertThat(Notice.read(Json.text(notice).replace("PT1H", "PT0S").getBytes(UTF_8))).isEmpty();
    assertThat(
            Notice.read(
                "{\"version\": 1, \"notice\": \"plan\", \"network\": \"air\"}".getBytes(UTF_8)))
        .isEmpty();
  }
}
