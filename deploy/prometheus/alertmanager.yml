# Sends every alert to a webhook. Put your pager's address in its place.
route:
  receiver: ward
  group_by: [alertname, instance, bed]
  group_wait: 0s # the usual 30 s would more than double the delay of an apnea alert
  group_interval: 5s
  repeat_interval: 30m
  routes:
    - matchers: ['severity="none"']
      receiver: nobody
    # Once is enough, since the alert that it tells of is repeated.
    - matchers: ['alertname="VitalsSoundsAgain"']
      group_by: [alertname, instance, bed, type]
      repeat_interval: 24h
    - matchers: ['severity="critical"']
      repeat_interval: 1m

inhibit_rules:
  # What was acknowledged or paused in vitalsd stops paging. VitalsSoundsAgain must be seen to end,
  # or its next time would count as a repeat.
  - source_matchers: ['alertname="VitalsSilenced"']
    target_matchers: ['alertname=~"Vitals.+"', 'alertname!="VitalsSoundsAgain"', 'severity!="none"']
    equal: [instance, bed, type]

receivers:
  - name: nobody
  - name: ward
    webhook_configs:
      - url: http://127.0.0.1:5001/alerts
        send_resolved: true
