groups:
  - name: sensor-select
    rules:
      # A network that has never had a selection is still warming up, so it is left out.
      # Ages go by the wall clock and `every` by the readings' times, so the first two rules are slow
      # to notice that a sped-up feed, such as the demo's, has stopped.
      - alert: StaleCovariance
        expr: >-
          min by (network) (sensor_select_covariance_age_seconds)
          > 2 * max by (network) (sensor_select_every_seconds) + 60
          and on (network) sensor_select_selection_age_seconds
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.network }} has missed two covariances; check that its readings arrive."

      - alert: NoRecentSelection
        expr: >-
          min by (network) (sensor_select_selection_age_seconds)
          > 2 * max by (network) (sensor_select_every_seconds) + 60
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.network }} has missed two selections; its page says why."

      - alert: Unsolvable
        expr: sum(increase(sensor_select_rejected_total{reason="unsolvable"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "A covariance gave no selection; the topic sensor-select.rejected says why."

      - alert: Lagging
        expr: >-
          max by (part) (sensor_select_lag_records{part="estimator"}) > 100000
          or max by (part) (sensor_select_lag_records{part="selector"}) > 1000
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "The {{ $labels.part }} is far behind; add processes of that role."

      # What ingest refuses never reaches the estimator, so it is added to the total.
      - alert: ManyRejections
        expr: >-
          sum(rate(sensor_select_rejected_total{part!="selector"}[15m]))
          / (
            sum(rate(sensor_select_estimator_readings_total[15m]))
            + (sum(rate(sensor_select_rejected_total{part="ingest"}[15m])) or vector(0))
          ) > 0.05
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of readings are rejected; see the topic sensor-select.rejected."

      # A network's own warnings. Its status and its page give the figures and the remedy.
      - alert: LosingData
        expr: max by (network) (sensor_select_warning{kind="dropping"}) == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.network }} drops or refuses much of its input; its page gives the cause and the remedy."

      # The second half is for an alarm that was raised and cleared between two scrapes.
      - alert: PastALimit
        expr: sum by (network) (sensor_select_alarms) > 0 or sum by (network) (increase(sensor_select_alarms_raised_total[5m])) > 0
        labels: {severity: critical}
        annotations:
          summary: "A value in {{ $labels.network }} is past its limit, or has just been; its page says where."

      - alert: EventTimeStalled
        expr: max by (network) (sensor_select_warning{kind="stalled"}) == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.network }} takes readings, but its time stands still; its page gives the remedy."

      - alert: NetworkSetAside
        expr: max by (network) (sensor_select_warning{kind="set-aside"}) == 1
        labels: {severity: critical}
        annotations:
          summary: "A fault has stopped the estimator of {{ $labels.network }}; its page gives the remedy."

      - alert: SilentTarget
        expr: max by (network) (sensor_select_warning{kind="silent-target"}) == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "A target of {{ $labels.network }} has stopped reporting; its page says which."

      - alert: ClocksOff
        expr: max by (network) (sensor_select_warning{kind="clocks"}) == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Some clocks of {{ $labels.network }} seem off by whole hours; check their zone."

      - alert: FailureAwaitsApproval
        expr: max by (network) (sensor_select_warning{kind="approval"}) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Approved sensors of {{ $labels.network }} are out of service; approve the new selection on its page."

      - alert: Outage
        expr: max by (network) (sensor_select_warning{kind="outage"}) == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Most sensors of {{ $labels.network }} are silent; check what they share."

      - alert: BatteryWillMissTheDate
        expr: max by (network) (sensor_select_warning{kind="battery"}) == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "A battery of {{ $labels.network }} may not reach last-until; its page says which, and what would help."

      - alert: NetworkWarning
        expr: max by (network, kind) (sensor_select_warning{kind=~"missed-reports|not-sleeping|gap|unknown-sensor|directions|error-code|drift|old-episode|max-duty|max-error"}) == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.network }} has the warning {{ $labels.kind }}; its page gives the remedy."

      - alert: WideGap
        expr: max by (network) (sensor_select_selection_gap) > 0.5
        for: 30m
        labels: {severity: info}
        annotations:
          summary: "{{ $labels.network }} may be far from its best subset; raise time-limit or list fewer candidates."

      # A loss found at the start is in the counter before its first scrape.
      - alert: ReadingsLost
        expr: >-
          increase(sensor_select_lost_records_total[1h]) > 0
          or (sensor_select_lost_records_total > 0 unless sensor_select_lost_records_total offset 1h)
        labels: {severity: critical}
        annotations:
          summary: "Kafka deleted readings before {{ $labels.instance }} took them; its log says which."

      - alert: SettingsRefused
        expr: sensor_select_settings_error == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} runs on its old settings and would not restart; its log has the error."

      # The rules above fall silent when the process that exports their series is gone.
      - alert: NotReady
        expr: up{job="sensor-select"} == 0 or sensor_select_ready == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} is down or makes no progress; ask its /health/ready."
