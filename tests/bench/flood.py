#!/usr/bin/python3
"""Times acknowledgements while another client floods a daemon or a ward server on loopback."""

import argparse
import collections
import contextlib
import json
import multiprocessing
import resource
import ssl
import statistics
import sys
import tempfile
import threading
import time
from http.client import HTTPException
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
sys.path += [str(SOURCE / "tests/downstream"), str(SOURCE / "clients/python/src")]
sys.dont_write_bytecode = True

import grpc  # noqa: E402
from floods import Browser, idle_connection, method, own_channel  # noqa: E402
from harness import BIN, Room, eventually, run, sensors  # noqa: E402
from vitals.v1.alert_service_pb2 import AcknowledgeAlertRequest  # noqa: E402
from vitals.v1.bed_service_pb2 import ListBedsRequest  # noqa: E402
from vitals.v1.report_pb2 import GetNightReportRequest  # noqa: E402

BEDS = 200
PASSWORD = "for the benchmark"
GIVE_UP_S = 10


def keep_calling(places, name, request, at_once, streams=False):
    call = method(own_channel(places.daemon), name, streams)
    waiting = collections.deque()
    while True:
        sent = request.SerializeToString() if request else b""
        waiting.append(call(sent) if streams else call.future(sent))
        if len(waiting) == at_once:
            with contextlib.suppress(grpc.RpcError):
                list(waiting.popleft()) if streams else waiting.popleft().result()


def hold_streams(places):
    subscribe = method(own_channel(places.daemon), "VitalsService/StreamVitals", streams=True)
    return [subscribe(b"") for _ in range(5000)]


def hold_connections(address, sources, each):
    held = []
    for source in sources:
        for _ in range(each):
            with contextlib.suppress(OSError):
                held.append(idle_connection(address, source))
    return held


def keep_asking(places, path, body, connections, sources=("127.0.0.1",)):
    def ask(source):
        browser = places.browser(source)
        while True:
            try:
                browser.ask(path, body)
            except (OSError, HTTPException):
                browser.close()

    for number in range(connections):
        threading.Thread(target=ask, args=[sources[number % len(sources)]], daemon=True).start()


def loopback_addresses(count):
    return [f"127.0.0.{2 + number}" for number in range(count)]


DAEMON_FLOODS = {
    "nothing": lambda places: None,
    "3000 lists of the beds at once": lambda places: keep_calling(
        places, "BedService/ListBeds", ListBedsRequest(page_size=BEDS), 3000),
    "200 night reports at once": lambda places: keep_calling(
        places, "ReportService/GetNightReport", GetNightReportRequest(bed_id="bed-0"), 200),
    "8 backups at once": lambda places: keep_calling(
        places, "MaintenanceService/DownloadBackup", None, 8, streams=True),
    "5000 streams that are never read": hold_streams,
    "5000 idle connections": lambda places: hold_connections(
        places.daemon, loopback_addresses(1), 5000),
}
STATION_FLOODS = {
    "nothing": lambda places: None,
    "150 connections that ask for the board": lambda places: keep_asking(
        places, "/api/beds", None, 150),
    "150 connections that ask for the handover": lambda places: keep_asking(
        places, "/api/handover", None, 150),
    "64 connections that change limits": lambda places: keep_asking(
        places, "/api/limits?daemon=room", {"bed_id": "bed-0", "update_mask": "*"}, 64),
    "600 idle connections from 3 addresses": lambda places: hold_connections(
        places.station, loopback_addresses(3), 200),
    "16 connections that sign in": lambda places: keep_asking(
        places, "/api/login", {"name": "nurse", "password": PASSWORD}, 16, loopback_addresses(4)),
}


class Places:
    """Where the two programs listen, and how to be let in."""

    def __init__(self, daemon, station, authority):
        self.daemon, self.station, self.authority = daemon, station, authority
        self.headers = {}
        browser = self.browser()
        browser.ask("/api/login", {"name": "nurse", "password": PASSWORD})
        self.headers = browser.headers

    def browser(self, source="127.0.0.1"):
        browser = Browser(f"https://{self.station}", source,
                          ssl.create_default_context(cafile=self.authority))
        browser.headers.update(self.headers)
        return browser


def start_programs(room):
    room.start_daemon(sensors(*(f"{{id: radar-{n}, bed: bed-{n}, x4m03: {{device: absent-{n}}}}}"
                                for n in range(BEDS))))
    # As under a shell's limits; systemd's are higher.
    resource.prlimit(room.daemon.process.pid, resource.RLIMIT_NOFILE, (4096, 4096))
    run(BIN / "vitalsctl", "credentials", room.folder / "tls", "--host", "127.0.0.1")
    hashed = run(BIN / "vitals-ward", "--hash-password", input=PASSWORD).stdout.strip()
    (room.folder / "ward.yaml").write_text(json.dumps({
        "listen": "127.0.0.1:0", "state_dir": "station",
        "tls": {"certificate": "tls/server.crt", "key": "tls/server.key"},
        "users": [{"name": "nurse", "role": "operator", "password_hash": hashed}],
        "daemons": [{"name": "room", "address": room.server}]}))
    station = room.start(BIN / "vitals-ward", "--config", room.folder / "ward.yaml")
    address = station.prints(r"station on https://(\S+)/")[1]
    eventually(lambda: len(room.ctl_json("alerts", "--limit", "1000")) >= BEDS)
    return Places(room.server, address, room.folder / "tls/ca.crt")


def acknowledge_at_daemon(places, alert_id):
    with own_channel(places.daemon) as channel, contextlib.suppress(grpc.RpcError):
        request = AcknowledgeAlertRequest(id=alert_id, actor="nurse").SerializeToString()
        method(channel, "AlertService/AcknowledgeAlert")(request, GIVE_UP_S)
        return True
    return False


def acknowledge_at_station(places, alert_id):
    with contextlib.closing(places.browser()) as browser:
        with contextlib.suppress(OSError, HTTPException):
            return browser.ask("/api/acknowledge", {"daemon": "room", "id": alert_id})[0] == 200
    return False


def flood(places, floods, name):
    held = {"daemon": DAEMON_FLOODS, "station": STATION_FLOODS}[floods][name](places)  # noqa: F841
    threading.Event().wait()


def measure(floods, name, acknowledge, count):
    """Each acknowledgement makes a new connection, as `vitalsctl ack` does."""
    with tempfile.TemporaryDirectory() as folder:
        room = Room(Path(folder))
        flooder = None
        try:
            places = start_programs(room)
            flooder = multiprocessing.get_context("spawn").Process(
                target=flood, args=[places, floods, name])
            flooder.start()
            time.sleep(4)
            times_ms = []
            for alert_id in range(1, count + 1):
                began = time.monotonic()
                if acknowledge(places, alert_id):
                    times_ms.append(1000 * (time.monotonic() - began))
                time.sleep(0.2)
        finally:
            for process in filter(None, [flooder, *(each.process for each in room.programs)]):
                process.kill()
    spread = (f"{statistics.median(times_ms):.0f} | {max(times_ms):.0f}" if times_ms else "- | -")
    print(f"| {floods} | {name} | {count - len(times_ms)} of {count} | {spread} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--acknowledgements", type=int, default=20, help="for each flood")
    parser.add_argument("--only", default="", help="the floods with this text in their names")
    options = parser.parse_args()
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    print("| At the | Flood | Failed | Median, ms | Slowest, ms |\n|---|---|---|---|---|")
    for floods, names, acknowledge in (("daemon", DAEMON_FLOODS, acknowledge_at_daemon),
                                       ("station", STATION_FLOODS, acknowledge_at_station)):
        for name in names:
            if options.only in name:
                measure(floods, name, acknowledge, options.acknowledgements)


if __name__ == "__main__":
    main()
