# Run with: promtool test rules dashboards/prometheus/alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: ages are judged by each network's own period, and not during the warm-up
    interval: 1m
    input_series:
      - {series: 'sensor_select_every_seconds{network="quiet"}', values: 300x60}
      - {series: 'sensor_select_covariance_age_seconds{network="quiet"}', values: 0+60x60}
      - {series: 'sensor_select_selection_age_seconds{network="quiet"}', values: 0+60x60}
      - {series: 'sensor_select_every_seconds{network="daily"}', values: 86400x60}
      - {series: 'sensor_select_covariance_age_seconds{network="daily"}', values: 0+60x60}
      - {series: 'sensor_select_selection_age_seconds{network="daily"}', values: 0+60x60}
      - {series: 'sensor_select_every_seconds{network="warming"}', values: 300x60}
      - {series: 'sensor_select_covariance_age_seconds{network="warming"}', values: 0+60x60}
      - {series: 'sensor_select_every_seconds{network="unsolved"}', values: 300x60}
      - {series: 'sensor_select_covariance_age_seconds{network="unsolved"}', values: 100x60}
      - {series: 'sensor_select_selection_age_seconds{network="unsolved"}', values: 0+60x60}
    alert_rule_test:
      - {eval_time: 15m, alertname: StaleCovariance}
      - {eval_time: 15m, alertname: NoRecentSelection}
      - eval_time: 20m
        alertname: StaleCovariance
        exp_alerts:
          - exp_labels: {network: quiet, severity: warning}
            exp_annotations: {summary: quiet has missed two covariances; check that its readings arrive.}
      - eval_time: 20m
        alertname: NoRecentSelection
        exp_alerts:
          - exp_labels: {network: quiet, severity: critical}
            exp_annotations: {summary: quiet has missed two selections; its page says why.}
          - exp_labels: {network: unsolved, severity: critical}
            exp_annotations: {summary: unsolved has missed two selections; its page says why.}

  - name: an unsolvable covariance is told at once, and then forgotten
    interval: 1m
    input_series:
      - {series: 'sensor_select_rejected_total{part="selector",reason="unsolvable"}', values: 0x9 1x50}
    alert_rule_test:
      - {eval_time: 9m, alertname: Unsolvable}
      - eval_time: 11m
        alertname: Unsolvable
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: A covariance gave no selection; the topic sensor-select.rejected says why.}
      - {eval_time: 30m, alertname: Unsolvable}

  - name: a burst is no lag, and each part has its own limit
    interval: 1m
    input_series:
      - {series: 'sensor_select_lag_records{part="estimator"}', values: 500000x5 5000x24 500000x20}
      - {series: 'sensor_select_lag_records{part="selector"}', values: 5000x25 0x25}
    alert_rule_test:
      - {eval_time: 5m, alertname: Lagging}
      - eval_time: 20m
        alertname: Lagging
        exp_alerts:
          - exp_labels: {part: selector, severity: warning}
            exp_annotations: {summary: The selector is far behind; add processes of that role.}
      - eval_time: 45m
        alertname: Lagging
        exp_alerts:
          - exp_labels: {part: estimator, severity: warning}
            exp_annotations: {summary: The estimator is far behind; add processes of that role.}

  - name: rejections count as a share of all that was sent
    interval: 1m
    input_series:
      - {series: sensor_select_estimator_readings_total, values: 0+90x100}
      - {series: 'sensor_select_rejected_total{part="estimator",reason="late"}', values: 0+2x100}
      - {series: 'sensor_select_rejected_total{part="ingest",reason="malformed"}', values: 0x40 10+10x59}
    alert_rule_test:
      - {eval_time: 40m, alertname: ManyRejections}
      - eval_time: 90m
        alertname: ManyRejections
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: 12% of readings are rejected; see the topic sensor-select.rejected.}

  - name: a warning is told for its own network while it stands, however small the network is
    interval: 1m
    input_series:
      - {series: 'sensor_select_warning{network="small",kind="dropping"}', values: 1x30 0x30}
      - {series: 'sensor_select_warning{network="brief",kind="dropping"}', values: 0x16 1 1 1 1 0x40}
      - {series: 'sensor_select_warning{network="large",kind="dropping"}', values: 0x60}
      - {series: 'sensor_select_warning{network="stuck",kind="stalled"}', values: 1x30 0x30}
      - {series: 'sensor_select_warning{network="large",kind="silent-target"}', values: 1x30 0x30}
      - {series: 'sensor_select_warning{network="large",kind="clocks"}', values: 1x30 0x30}
      - {series: 'sensor_select_warning{network="broken",kind="set-aside"}', values: 1x30 0x30}
      - {series: 'sensor_select_warning{network="dark",kind="approval"}', values: 1x30 0x30}
      - {series: 'sensor_select_warning{network="dark",kind="outage"}', values: 1x30 0x30}
      - {series: 'sensor_select_warning{network="dark",kind="missed-reports"}', values: 1x30 0x30}
      - {series: 'sensor_select_warning{network="brief",kind="not-sleeping"}', values: 0x16 1 1 1 1 0x40}
    alert_rule_test:
      - eval_time: 20m
        alertname: Outage
        exp_alerts:
          - exp_labels: {network: dark, severity: critical}
            exp_annotations: {summary: Most sensors of dark are silent; check what they share.}
      - {eval_time: 40m, alertname: Outage}
      - eval_time: 20m
        alertname: FailureAwaitsApproval
        exp_alerts:
          - exp_labels: {network: dark, severity: warning}
            exp_annotations: {summary: Approved sensors of dark are out of service; approve the new selection on its page.}
      - {eval_time: 40m, alertname: FailureAwaitsApproval}
      - eval_time: 20m
        alertname: NetworkWarning
        exp_alerts:
          - exp_labels: {network: dark, kind: missed-reports, severity: warning}
            exp_annotations: {summary: dark has the warning missed-reports; its page gives the remedy.}
      - eval_time: 20m
        alertname: LosingData
        exp_alerts:
          - exp_labels: {network: small, severity: critical}
            exp_annotations: {summary: small drops or refuses much of its input; its page gives the cause and the remedy.}
      - eval_time: 20m
        alertname: EventTimeStalled
        exp_alerts:
          - exp_labels: {network: stuck, severity: critical}
            exp_annotations: {summary: "stuck takes readings, but its time stands still; its page gives the remedy."}
      - eval_time: 20m
        alertname: SilentTarget
        exp_alerts:
          - exp_labels: {network: large, severity: warning}
            exp_annotations: {summary: A target of large has stopped reporting; its page says which.}
      - eval_time: 20m
        alertname: ClocksOff
        exp_alerts:
          - exp_labels: {network: large, severity: warning}
            exp_annotations: {summary: Some clocks of large seem off by whole hours; check their zone.}
      - eval_time: 1m
        alertname: NetworkSetAside
        exp_alerts:
          - exp_labels: {network: broken, severity: critical}
            exp_annotations: {summary: A fault has stopped the estimator of broken; its page gives the remedy.}
      - {eval_time: 35m, alertname: NetworkSetAside}
      - {eval_time: 35m, alertname: LosingData}
      - {eval_time: 35m, alertname: EventTimeStalled}
      - {eval_time: 35m, alertname: SilentTarget}
      - {eval_time: 35m, alertname: ClocksOff}

  - name: only a gap that stays wide is told
    interval: 1m
    input_series:
      - {series: 'sensor_select_selection_gap{network="hard"}', values: 1.2x60}
      - {series: 'sensor_select_selection_gap{network="passing"}', values: 1.2x20 0x40}
      - {series: 'sensor_select_selection_gap{network="close"}', values: 0.1x60}
    alert_rule_test:
      - eval_time: 40m
        alertname: WideGap
        exp_alerts:
          - exp_labels: {network: hard, severity: info}
            exp_annotations: {summary: hard may be far from its best subset; raise time-limit or list fewer candidates.}

  - name: a process that is gone or stalled is told, and one that restarts is not
    interval: 1m
    input_series:
      - {series: 'up{job="sensor-select",instance="gone"}', values: 0x10}
      - {series: 'up{job="sensor-select",instance="restarted"}', values: 1x7 0 0 1}
      - {series: 'up{job="sensor-select",instance="stalled"}', values: 1x10}
      - {series: 'sensor_select_ready{job="sensor-select",instance="stalled"}', values: 0x10}
    alert_rule_test:
      - eval_time: 9m
        alertname: NotReady
        exp_alerts:
          - exp_labels: {job: sensor-select, instance: gone, severity: critical}
            exp_annotations: {summary: gone is down or makes no progress; ask its /health/ready.}
          - exp_labels: {job: sensor-select, instance: stalled, severity: critical}
            exp_annotations: {summary: stalled is down or makes no progress; ask its /health/ready.}

  - name: lost readings are told for an hour, even if they were lost before the first scrape
    interval: 1m
    input_series:
      - {series: 'sensor_select_lost_records_total{instance="late"}', values: 40x90}
      - {series: 'sensor_select_lost_records_total{instance="whole"}', values: 0x90}
    alert_rule_test:
      - eval_time: 1m
        alertname: ReadingsLost
        exp_alerts:
          - exp_labels: {instance: late, severity: critical}
            exp_annotations: {summary: Kafka deleted readings before late took them; its log says which.}
      - {eval_time: 70m, alertname: ReadingsLost}

  - name: a refused edit is told, unless it is mended at once
    interval: 1m
    input_series:
      - {series: 'sensor_select_settings_error{instance="broken"}', values: 1x5}
      - {series: 'sensor_select_settings_error{instance="mended"}', values: 0 0 0 1 0}
    alert_rule_test:
      - eval_time: 3m
        alertname: SettingsRefused
        exp_alerts:
          - exp_labels: {instance: broken, severity: warning}
            exp_annotations: {summary: broken runs on its old settings and would not restart; its log has the error.}

  - name: a battery that will miss its date is told, unless it is changed at once
    interval: 1m
    input_series:
      - {series: 'sensor_select_warning{network="weak",kind="battery"}', values: 1x20}
      - {series: 'sensor_select_warning{network="changed",kind="battery"}', values: 1x5 0x15}
    alert_rule_test:
      - eval_time: 18m
        alertname: BatteryWillMissTheDate
        exp_alerts:
          - exp_labels: {network: weak, severity: warning}
            exp_annotations: {summary: "A battery of weak may not reach last-until; its page says which, and what would help."}

  - name: an alarm fires while it stands, and a short one is not missed
    interval: 1m
    input_series:
      - {series: 'sensor_select_alarms{network="smog",basis="inferred"}', values: 0x9 2x19 0x30}
      - {series: 'sensor_select_alarms{network="puff",basis="measured"}', values: 0x60}
      - {series: 'sensor_select_alarms_raised_total{network="puff"}', values: 0x44 1x15}
    alert_rule_test:
      - {eval_time: 5m, alertname: PastALimit}
      - eval_time: 20m
        alertname: PastALimit
        exp_alerts:
          - exp_labels: {network: smog, severity: critical}
            exp_annotations: {summary: "A value in smog is past its limit, or has just been; its page says where."}
      - eval_time: 47m
        alertname: PastALimit
        exp_alerts:
          - exp_labels: {network: puff, severity: critical}
            exp_annotations: {summary: "A value in puff is past its limit, or has just been; its page says where."}
      - {eval_time: 55m, alertname: PastALimit}
