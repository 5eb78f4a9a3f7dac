package io.sensorselect.app.service.cluster;

import io.sensorselect.core.Limits;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.settings.Settings;
import io.sensorselect.estimator.kafka.EstimatorService;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How one topic is to be created.
 *
 * @param wishes the settings that the service can do without, the most useful first
 */
record TopicSpec(String name, boolean compacted, List<Wish> wishes) {
  private static final long WEEK = Duration.ofDays(7).toMillis();

  /**
   * A setting that a cluster's policy may refuse.
   *
   * @param otherwise what that costs
   */
  record Wish(String key, Object value, String otherwise) {}

  private static final Wish KEPT_A_WEEK =
      new Wish("retention.ms", WEEK, "the cluster decides how long messages are kept");
  private static final Wish KEPT_A_YEAR =
      new Wish(
          "retention.ms",
          Duration.ofDays(366).toMillis(),
          "the cluster decides how long alarms are kept");
  private static final Wish KEPT_FOR_THE_RECORD =
      new Wish(
          "retention.ms",
          Settings.USUAL_KEEPING.toMillis(),
          "the cluster decides how far back series.csv reaches");
  private static final Wish STAMPED_ON_ARRIVAL =
      new Wish(
          "message.timestamp.type",
          "LogAppendTime",
          "producers must stamp their records with the present time");
  private static final Wish LARGE_RECORDS =
      new Wish(
          "max.message.bytes",
          Limits.RECORD_BYTES,
          "a network of over 300 sensors may not fit in a record");
  private static final Wish SMALL_SEGMENTS =
      new Wish(
          "segment.bytes",
          32 << 20,
          "a restart reads more, since only closed segments are compacted");
  private static final Wish WEEK_OF_HISTORY =
      new Wish("min.compaction.lag.ms", WEEK, "fewer past selections are kept");

  private static final Wish KEPT_FOR_GOOD =
      new Wish("retention.ms", -1, "an order to wake ends when the cluster deletes it");

  /** The topics of the messages. */
  static final List<TopicSpec> MESSAGES =
      List.of(
          new TopicSpec(Topics.READINGS, false, List.of(STAMPED_ON_ARRIVAL, KEPT_FOR_THE_RECORD)),
          new TopicSpec(Topics.COVARIANCES, true, List.of(LARGE_RECORDS, SMALL_SEGMENTS)),
          new TopicSpec(
              Topics.SELECTIONS, true, List.of(LARGE_RECORDS, WEEK_OF_HISTORY, SMALL_SEGMENTS)),
          new TopicSpec(Topics.PLANS, true, List.of(SMALL_SEGMENTS)),
          new TopicSpec(Topics.ORDERS, false, List.of(KEPT_FOR_GOOD)),
          new TopicSpec(Topics.COMMANDS, true, List.of(LARGE_RECORDS, SMALL_SEGMENTS)),
          new TopicSpec(Topics.STATUS, true, List.of(LARGE_RECORDS, SMALL_SEGMENTS)),
          new TopicSpec(Topics.ESTIMATES, false, List.of(KEPT_A_WEEK)),
          new TopicSpec(Topics.ALARMS, false, List.of(KEPT_A_YEAR)),
          new TopicSpec(Topics.REJECTED, false, List.of(KEPT_A_WEEK)));

  /** The estimator's state. Kafka Streams would create it too, but gives up at a refusal. */
  static final TopicSpec CHANGELOG =
      new TopicSpec(EstimatorService.CHANGELOG, true, List.of(LARGE_RECORDS, SMALL_SEGMENTS));

  /** All the topics. */
  static final List<TopicSpec> ALL =
      Stream.concat(MESSAGES.stream(), Stream.of(CHANGELOG)).toList();

  String cleanupPolicy() {
    return compacted ? "compact" : "delete";
  }

  /** The number of ways to give up some of the wishes. */
  int attempts() {
    return 1 << wishes.size();
  }

  /**
   * The wishes that an attempt gives up: none at first, and all at last. The attempts count in
   * binary, so a wish is given up only when no choice among the less useful ones was accepted.
   */
  List<Wish> givenUpAt(int attempt) {
    return IntStream.range(0, wishes.size())
        .filter(i -> (attempt >> (wishes.size() - 1 - i) & 1) == 1)
        .mapToObj(wishes::get)
        .toList();
  }

  Map<String, String> settingsWithout(List<Wish> givenUp) {
    Map<String, String> settings = new HashMap<>();
    settings.put("cleanup.policy", cleanupPolicy());
    wishes.stream()
        .filter(wish -> !givenUp.contains(wish))
        .forEach(wish -> settings.put(wish.key(), wish.value().toString()));
    return settings;
  }
}
