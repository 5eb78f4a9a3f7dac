package io.sensorselect.app.service;

import io.javalin.config.JavalinConfig;
import io.sensorselect.app.service.broker.DiskLimit;
import io.sensorselect.app.service.broker.EmbeddedBroker;
import io.sensorselect.app.service.broker.Ports;
import io.sensorselect.app.service.cluster.KafkaWatch;
import io.sensorselect.app.service.cluster.Retention;
import io.sensorselect.app.service.cluster.TopicSetup;
import io.sensorselect.app.service.http.Access;
import io.sensorselect.app.service.http.WebServer;
import io.sensorselect.app.service.metrics.Metrics;
import io.sensorselect.app.service.series.KafkaSeries;
import io.sensorselect.app.settings.ServiceSettings;
import io.sensorselect.app.settings.WhatIfQuestion;
import io.sensorselect.core.kafka.KafkaSettings;
import io.sensorselect.core.kafka.Part;
import io.sensorselect.core.kafka.Role;
import io.sensorselect.core.kafka.Topics;
import io.sensorselect.core.settings.LiveSettings;
import io.sensorselect.dashboards.Dashboard;
import io.sensorselect.estimator.kafka.EstimatorService;
import io.sensorselect.estimator.kafka.EstimatorTopology;
import io.sensorselect.estimator.kafka.IngestRefusals;
import io.sensorselect.estimator.kafka.RefusalFollower;
import io.sensorselect.ingest.live.Intake;
import io.sensorselect.ingest.live.KafkaHeardSensors;
import io.sensorselect.ingest.live.KafkaSink;
import io.sensorselect.ingest.live.http.WriteRoutes;
import io.sensorselect.ingest.live.mqtt.CommandPublisher;
import io.sensorselect.selector.kafka.SelectorService;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** One process of the service: Kafka, the parts of its roles and HTTP, wired together. */
public final class Service implements AutoCloseable {
  /** The partitions of new topics on an outside cluster, unless the settings say otherwise. */
  public static final int CLUSTER_PARTITIONS = 12;

  /**
   * Most of an idle process's work is its own clients asking its own broker for news. A fetch is
   * answered as soon as there is some, so a long wait delays nothing while a topic has one
   * partition. With more, a wait on the idle ones can hold up a busy one.
   */
  private static final Map<String, String> QUIET_CLIENTS =
      Map.of("fetch.max.wait.ms", "5000", "heartbeat.interval.ms", "3000");

  /**
   * What the command line says about a process.
   *
   * @param bootstrapServers null to run the {@code broker} in this process
   */
  public record Options(
      Path dataFolder,
      Access access,
      Set<Role> roles,
      @Nullable String bootstrapServers,
      Broker broker) {}

  /**
   * What it says about the broker.
   *
   * @param port null for 9092, or for any port if that is taken; 0 for any
   * @param folder that of an outside broker whose disk this process is to limit
   */
  public record Broker(@Nullable Integer port, long diskBytes, @Nullable Path folder) {
    /** The default limit of its folder. */
    public static final long USUAL_DISK_BYTES = 8L << 30;

    private static final int USUAL_PORT = 9092;

    int choosePort() {
      return port == null ? Ports.preferring(USUAL_PORT) : port == 0 ? Ports.any() : port;
    }
  }

  private final Supervisor supervisor = new Supervisor();
  private final List<Consumer<JavalinConfig>> routes = new ArrayList<>();
  private final Reloader reloader;
  private final LiveSettings live;
  private final Metrics metrics;
  private final Runnable countReload;
  private final KafkaSettings kafka;
  private final KafkaWatch watch;
  private final MqttParts mqtt;
  private final Retention retention;
  private final String url;
  private Supplier<Optional<String>> diskFull = Optional::empty;

  /** Returns once HTTP is served. If anything cannot start, what did start is stopped again. */
  public Service(ServiceSettings settings, Options options) {
    reloader = new Reloader(settings);
    live = reloader.live();
    metrics = new Metrics(live);
    countReload = metrics.settings();
    try {
      DataFolder folder = supervisor.own(new DataFolder(options.dataFolder()));
      boolean ownBroker = options.bootstrapServers() == null;
      var given =
          new KafkaSettings(
              servers(options, folder), settings.kafkaProperties(), folder.instance());
      int partitions =
          TopicSetup.ensure(
              given,
              Objects.requireNonNullElse(settings.partitions(), ownBroker ? 1 : CLUSTER_PARTITIONS),
              settings.replication());
      watch = supervisor.own(new KafkaWatch(given, ownBroker));
      kafka =
          given
              .withTransactionName(watch.transactionName(given.instance()))
              .withDefaults(ownBroker && partitions == 1 ? QUIET_CLIENTS : Map.of());
      supervisor.check(watch::trouble);
      retention = new Retention(watch.admin(), given, ownBroker);
      retention.serve(live.networks().values());
      Path brokerFolder = ownBroker ? folder.kafka() : options.broker().folder();
      if (brokerFolder != null) {
        limitDisk(brokerFolder, options.broker().diskBytes());
      }
      mqtt = new MqttParts(kafka, live);
      startRoles(options, partitions, folder);
      metrics.readiness(() -> supervisor.trouble().isEmpty());
      url =
          supervisor
              .own(new WebServer(options.access(), metrics, supervisor::trouble, routes))
              .url();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  public String url() {
    return url;
  }

  public KafkaSettings kafka() {
    return kafka;
  }

  /** Throws if a part has stopped for good, and logs each change of readiness. */
  public void supervise() {
    supervisor.requireRunning(kafka);
    supervisor.logReadiness();
  }

  /**
   * Puts edited settings in force. If they cannot be read or used, it says why and keeps the old.
   */
  public void reload(Supplier<ServiceSettings> edited) {
    if (reloader.reload(edited)) {
      retention.serve(live.networks().values());
      countReload.run();
    }
  }

  private String servers(Options options, DataFolder folder) {
    return Objects.requireNonNullElseGet(
        options.bootstrapServers(),
        () ->
            supervisor
                .own(new EmbeddedBroker(folder.kafka(), options.broker().choosePort()))
                .bootstrapServers());
  }

  private void limitDisk(Path folder, long bytes) {
    DiskLimit disk = supervisor.own(new DiskLimit(folder, bytes, watch.admin()));
    diskFull = disk::full;
    supervisor.check("disk", diskFull);
    metrics.brokerDisk(disk::used, bytes);
  }

  private void startRoles(Options options, int partitions, DataFolder folder) {
    Set<Role> roles = options.roles();
    try {
      for (Role role : EnumSet.copyOf(roles)) {
        switch (role) {
          case INGEST -> startIngest();
          case ESTIMATOR -> startEstimator(partitions, folder);
          case SELECTOR -> startSelector();
          case DASHBOARD -> startDashboard(roles, options.access());
        }
      }
    } catch (KafkaException e) {
      throw TopicSetup.explain(kafka, e);
    }
  }

  private void startIngest() {
    KafkaSink sink = run(Role.INGEST, KafkaSink.ofService(kafka, diskFull));
    var intake = new Intake(sink, () -> live.networks().keySet(), metrics.ingest());
    var heard = new KafkaHeardSensors(kafka, live);
    routes.add(new WriteRoutes(intake, () -> reloader.settings().webhooks(), heard)::register);
    reloader.follow(
        supervisor.run(Role.INGEST, new MqttEntries(entry -> mqtt.source(entry, intake))));
  }

  private void startEstimator(int partitions, DataFolder folder) {
    var refusals = new IngestRefusals();
    supervisor.run(Role.ESTIMATOR, new RefusalFollower(kafka, refusals));
    var topology = EstimatorTopology.build(live, partitions, metrics.estimator(), refusals);
    Integer replication = reloader.settings().replication();
    metrics.lostRecords(
        run(Role.ESTIMATOR, new EstimatorService(topology, kafka, replication, folder.streams())));
    reloader.follow(supervisor.run(Role.ESTIMATOR, new MqttEntries(mqtt::alarms)));
    metrics.lag(
        Role.ESTIMATOR, watch.follow(Role.ESTIMATOR, EstimatorService.GROUP, Topics.READINGS));
  }

  private void startSelector() {
    CommandPublisher.Counts commands = metrics.commands();
    run(Role.SELECTOR, new SelectorService(live, kafka, List.of(metrics.selector(), mqtt)));
    reloader.follow(
        supervisor.run(Role.SELECTOR, new MqttEntries(entry -> mqtt.publisher(entry, commands))));
    metrics.lag(
        Role.SELECTOR, watch.follow(Role.SELECTOR, SelectorService.GROUP, Topics.COVARIANCES));
  }

  /** The page shows the trouble of the roles that feed it, in whichever process they run. */
  private void startDashboard(Set<Role> roles, Access access) {
    if (!roles.contains(Role.ESTIMATOR)) {
      watch.followOthers(Role.ESTIMATOR, EstimatorService.GROUP, Topics.READINGS);
    }
    if (!roles.contains(Role.SELECTOR)) {
      watch.followOthers(Role.SELECTOR, SelectorService.GROUP, Topics.COVARIANCES);
    }
    var dashboard = new Dashboard(live, kafka);
    run(Role.DASHBOARD, dashboard.follower());
    var orders = new OrderSink(kafka, access.hasToken() || roles.contains(Role.INGEST));
    routes.add(
        config ->
            dashboard.register(
                config,
                this::troubleAnywhere,
                WhatIfQuestion::answer,
                orders,
                new KafkaSeries(kafka)));
  }

  private Map<String, String> troubleAnywhere() {
    Map<String, String> trouble = new TreeMap<>(watch.othersTrouble());
    trouble.putAll(supervisor.trouble());
    return trouble;
  }

  /** Supervises a role's main part, and shows the metrics of its Kafka clients. */
  private <T extends Part> T run(Role role, T part) {
    metrics.kafkaClients(role, supervisor.run(role, part));
    return part;
  }

  @Override
  public void close() {
    supervisor.close();
  }
}
