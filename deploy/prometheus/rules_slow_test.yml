# promtool test rules rules_slow_test.yml
# These cases span hours, which would take long to evaluate every 2 s.
rule_files: [rules.yml]
evaluation_interval: 1m

tests:
  - name: an alert keeps its severity for an hour while the daemon is down
    interval: 1m
    input_series:
      - series: 'vitals_alert_active{job="vitalsd", instance="ward:9470", bed="bed-1", provenance="device", type="spo2_low"}'
        values: 1 1 stale
      - series: 'vitals_alert_priority{job="vitalsd", instance="ward:9470", bed="bed-1", provenance="device", type="spo2_low"}'
        values: 2 3 stale
      - series: 'up{job="vitalsd", instance="ward:9470"}'
        values: 1 1 0x70
    alert_rule_test:
      - eval_time: 59m
        alertname: VitalsOxygenSaturation
        exp_alerts:
          - exp_labels:
              {job: vitalsd, instance: "ward:9470", bed: bed-1, provenance: device, type: spo2_low, severity: critical}
            exp_annotations: {summary: "Oxygen saturation beyond its limit in bed-1 (device)"}
      - {eval_time: 63m, alertname: VitalsOxygenSaturation, exp_alerts: []}

  - name: a room is known by its job, its port or its answers, and no other target is one
    interval: 1m
    input_series:
      - {series: 'up{job="vitalsd-room1", instance="room1:443"}', values: 0x130}
      - {series: 'up{job="room2", instance="room2:9470"}', values: 0x130}
      - {series: 'up{job="room3", instance="room3:443"}', values: 1 0x130}
      - {series: 'vitals_build_info{job="room3", instance="room3:443"}', values: 1 stale}
      - {series: 'up{job="vitalsd-room4", instance="room4:9470"}', values: 1x130}
      - {series: 'up{job="node", instance="room4:9100"}', values: 0x130}
    alert_rule_test:
      - eval_time: 70m
        alertname: VitalsDaemonDown
        exp_alerts:
          - exp_labels: {job: vitalsd-room1, instance: "room1:443", severity: critical}
            exp_annotations: {summary: "vitalsd at room1:443 is down: nobody is monitored"}
          - exp_labels: {job: room2, instance: "room2:9470", severity: critical}
            exp_annotations: {summary: "vitalsd at room2:9470 is down: nobody is monitored"}
          - exp_labels: {job: room3, instance: "room3:443", severity: critical}
            exp_annotations: {summary: "vitalsd at room3:443 is down: nobody is monitored"}
