# Limits, delays and latching are the daemon's, so that a pager and a screen never differ.
groups:
  - name: vitalsd
    rules:
      # A daemon that dies in mid-apnea must not resolve its alerts, so they are held while it is
      # down, for up to an hour.
      - record: vitals:alert_open
        expr: >
          vitals_alert_active == 1
          or (last_over_time(vitals_alert_active[1h]) == 1 and on (job, instance) up == 0)

      - alert: VitalsApnea
        expr: vitals:alert_open{type="apnea"}
        labels: {severity: critical}
        annotations:
          summary: "Apnea in {{ $labels.bed }} ({{ $labels.provenance }})"

      - alert: VitalsHeartRate
        expr: vitals:alert_open{type=~"heart_rate_(high|low)"}
        labels: {severity: warning}
        annotations:
          summary: "Heart rate beyond its limit in {{ $labels.bed }} ({{ $labels.provenance }})"

      - alert: VitalsRespirationRate
        expr: vitals:alert_open{type=~"respiration_rate_(high|low)"}
        labels: {severity: warning}
        annotations:
          summary: "Breathing rate beyond its limit in {{ $labels.bed }} ({{ $labels.provenance }})"

      - alert: VitalsOxygenSaturation
        expr: vitals:alert_open{type=~"spo2_(high|low)"}
        labels: {severity: warning}
        annotations:
          summary: "Oxygen saturation beyond its limit in {{ $labels.bed }} ({{ $labels.provenance }})"

      # A later daemon may raise types that this file does not know, and they must still page.
      - alert: VitalsOtherAlert
        expr: >
          vitals:alert_open{type!~"apnea|(heart_rate|respiration_rate|spo2)_(high|low)|bed_exit|no_signal|sensor_(disagreement|offline)|storage_failure"}
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.type }} in {{ or $labels.bed $labels.instance }}"

      - alert: VitalsBedExit
        expr: vitals:alert_open{type="bed_exit"}
        labels: {severity: warning}
        annotations:
          summary: "Someone has left {{ $labels.bed }} ({{ $labels.provenance }})"

      - alert: VitalsNoSignal
        expr: vitals:alert_open{type="no_signal"}
        labels: {severity: warning}
        annotations:
          summary: "No usable signal from {{ $labels.bed }} ({{ $labels.provenance }})"

      - alert: VitalsSensorsDisagree
        expr: vitals:alert_open{type="sensor_disagreement"}
        labels: {severity: info}
        annotations:
          summary: "The sensors of {{ $labels.bed }} disagree ({{ $labels.provenance }})"

      - alert: VitalsStorageFailure
        expr: vitals:alert_open{type="storage_failure"}
        labels: {severity: warning}
        annotations:
          summary: "vitalsd at {{ $labels.instance }} cannot store alerts or trends"

      - alert: VitalsSensorDown
        expr: vitals_sensor_up == 0 and on (job, instance, bed) vitals:alert_open{type="sensor_offline"}
        labels: {severity: warning, type: sensor_offline}
        annotations:
          summary: "{{ $labels.sensor }} of {{ $labels.bed }} is offline ({{ $labels.provenance }})"

      - alert: VitalsDaemonDown
        expr: up{job="vitalsd"} == 0 or absent(up{job="vitalsd"})
        for: 10s
        labels: {severity: critical}
        annotations:
          summary: 'vitalsd at {{ or $labels.instance "any address" }} is down: nobody is monitored'

      - alert: VitalsOverloaded
        expr: vitals_sensors_shed > 0 or min_over_time(vitals_lag_seconds[1m]) > 0.2
        labels: {severity: warning}
        annotations:
          summary: "vitalsd at {{ $labels.instance }} cannot keep up with its sensors"

      - alert: VitalsBrokerDown
        expr: vitals_mqtt_connected == 0
        for: 30s
        labels: {severity: warning}
        annotations:
          summary: "vitalsd at {{ $labels.instance }} cannot reach its MQTT broker"

      # Sent to nobody. It inhibits the alert that was acknowledged or paused, which so stops
      # paging without being reported as resolved.
      - alert: VitalsSilenced
        expr: vitals_alert_silenced == 1
        labels: {severity: none}
