apiVersion: 1
providers:
  - name: vitalsd
    folder: Vitals
    type: file
    options:
      path: /var/lib/grafana/dashboards/vitalsd # copy ../../dashboards/*.json here
