apiVersion: 1
datasources:
  - name: Vitals
    uid: vitals-prometheus
    type: prometheus
    access: proxy
    url: http://127.0.0.1:9090
    jsonData:
      timeInterval: 2s # the scrape interval
