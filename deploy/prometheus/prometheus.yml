# Scrapes vitalsd, and sends the alerts of rules.yml to an Alertmanager on this machine.
global:
  # Each adds up to its own length to the delay of an alert.
  scrape_interval: 2s
  evaluation_interval: 2s

rule_files: [rules.yml]

alerting:
  alertmanagers:
    - static_configs:
        - targets: ["127.0.0.1:9093"]

scrape_configs:
  - job_name: vitalsd # begin the name of each daemon's job with this word
    static_configs:
      - targets: ["127.0.0.1:9470"]
