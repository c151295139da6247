"""Prometheus and Alertmanager over several rooms, set up as docs/deployment.md says."""

import http.server
import json
import socket
import threading
import urllib.parse
import urllib.request

import pytest
from harness import BIN, SOURCE, UNPLUGGED, eventually, run, sensors

LISTENING = r'msg="Listening on" address=(\S+)\s'


@pytest.fixture
def pager():
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            server.alerts.extend(json.loads(body)["alerts"])
            self.send_response(204)
            self.end_headers()

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.alerts = []
        threading.Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()


def pages(pager, status="firing", **labels):
    return [alert for alert in pager.alerts
            if alert["status"] == status and labels.items() <= alert["labels"].items()]


def fetch(address, path, **query):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    return json.load(direct.open(f"http://{address}{path}?{urllib.parse.urlencode(query)}"))


def start_monitoring(room, pager, jobs):
    """The shipped files, with other addresses and shorter intervals. Returns both addresses."""
    def adapt(name, changes, tail=None):
        text = (SOURCE / "deploy/prometheus" / name).read_text()
        for old, new in changes.items():
            assert old in text
            text = text.replace(old, new)
        if tail:
            text = text[:text.index("scrape_configs:")] + tail
        (room.folder / name).write_text(text)
        return f"--config.file={name}"

    any_port = "--web.listen-address=127.0.0.1:0"
    config = adapt("alertmanager.yml", {"127.0.0.1:5001": f"127.0.0.1:{pager.server_port}",
                                        "group_interval: 5s": "group_interval: 1s"})
    alertmanager = room.start("prometheus-alertmanager", config, any_port,
                              "--storage.path=silences",
                              "--cluster.listen-address=").prints(LISTENING)[1]
    adapt("rules.yml", {"for: 10s": "for: 2s"})
    config = adapt("prometheus.yml", {"127.0.0.1:9093": alertmanager, ": 2s": ": 1s"},
                   "scrape_configs:\n" + "".join(jobs))
    prometheus = room.start("prometheus", config, any_port, "--storage.tsdb.path=series")
    return prometheus.prints(LISTENING)[1], alertmanager


def documented_job(name, target):
    job = (SOURCE / "docs/deployment.md").read_text().split("scrape_configs:\n")[1].split("```")[0]
    return job.replace("vitalsd-room1", name).replace("room1.example.org:9470", target)


def test_a_dead_room_pages_whatever_its_job_is_called(room, pager):
    printed = run(BIN / "vitalsctl", "credentials", room.folder / "room1", "--host", "localhost",
                  "--name", "prometheus").stdout
    config = room.folder / "room1.yaml"
    config.write_text(printed.replace("grpc:\n", "grpc:\n  listen: 127.0.0.1:0\n")
                      + "state_dir: state\nmetrics: {listen: '127.0.0.1:0', secure: true}\n")
    daemon = room.start(BIN / "vitalsd", "--config", config)
    target = daemon.prints(r"metrics on https://(\S+)/metrics")[1]
    with socket.socket() as never_reached:
        never_reached.bind(("127.0.0.1", 0))
        prometheus, _ = start_monitoring(room, pager, [
            documented_job("room1", target),
            documented_job("vitalsd-room2", f"127.0.0.1:{never_reached.getsockname()[1]}")])
        eventually(lambda: pages(pager, alertname="VitalsDaemonDown", job="vitalsd-room2"))

        ward = json.loads((SOURCE / "deploy/grafana/dashboards/ward.json").read_text())
        (days,) = (panel for panel in ward["panels"] if "certificate" in panel["title"])
        found = eventually(lambda: fetch(prometheus, "/api/v1/query",
                                         query=days["targets"][0]["expr"])["data"]["result"])
        left = {each["metric"]["setting"]: int(each["value"][1]) for each in found}
        assert left["grpc.tls.certificate"] == pytest.approx(825, abs=1)
        assert not pages(pager, job="room1")

        eventually(lambda: fetch(prometheus, "/api/v1/query",
                                 query='vitals:daemon_up{job="room1"}')["data"]["result"])
        daemon.stop()
        eventually(lambda: pages(pager, alertname="VitalsDaemonDown", job="room1",
                                 severity="critical"))


def test_an_alert_pages_each_time_that_its_silence_ends(room, pager):
    room.start_daemon(sensors(UNPLUGGED))
    target = urllib.parse.urlsplit(room.metrics_url).netloc
    _, alertmanager = start_monitoring(
        room, pager, [f"  - {{job_name: vitalsd, static_configs: [{{targets: ['{target}']}}]}}"])
    eventually(lambda: pages(pager, alertname="VitalsSensorDown", severity="warning"))
    (offline,) = (each for each in room.ctl_json("alerts") if each["type"].endswith("OFFLINE"))
    again = {"alertname": "VitalsSoundsAgain", "type": "sensor_offline"}
    for times in (1, 2):
        room.ctl("pause", offline["id"], "--for", "15m")
        eventually(lambda: fetch(alertmanager, "/api/v2/alerts", active="false",
                                 filter='alertname="VitalsSensorDown"'))
        eventually(lambda: len(pages(pager, "resolved", **again)) == times - 1)
        room.ctl("pause", offline["id"], "--for", "1s")
        eventually(lambda: len(pages(pager, **again)) == times)
    assert not pages(pager, "resolved", alertname="VitalsSensorDown")
