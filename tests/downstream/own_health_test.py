"""The real daemon, when its files, its descriptors or its certificates fail it."""

import re
import resource
import shutil
import socket
import sqlite3
import subprocess
import time
from contextlib import ExitStack, closing
from urllib.parse import urlsplit

import pytest
from harness import BUILD, eventually, run, sensors

ARREST = ("{id: belt, bed: bed-1, scene: {kind: chest, speed: 30,"
          " events: [{type: arrest, start_s: 60}]}}")
# What a radar sees of that patient after a restart.
STILL = "{id: radar, bed: bed-1, scene: {name: empty, speed: 30}}"


def alert(room, kind):
    wanted = "ALERT_TYPE_" + kind.upper()
    return next((each for each in room.ctl_json("alerts") if each["type"] == wanted), None)


def kill(room):
    room.daemon.process.kill()
    room.daemon.process.wait()


def assert_still_sounds(room, raised):
    def vitals():
        return room.ctl_json("get", "--bed", "bed-1")[0]["vitals"]

    # Longer than a new graph takes to call a still room vacant.
    eventually(lambda: int(vitals()["sequence"]) > 45)
    assert vitals()["last_known_occupancy"] == "OCCUPANCY_OCCUPIED"
    now = alert(room, "apnea")
    assert (now["id"], now["state"]) == (raised["id"], "ALERT_STATE_ACTIVE")
    assert "acknowledgement" not in now


def test_an_apnea_outlasts_a_locked_database_and_then_an_emptied_one(room):
    database = room.folder / "state/vitals.db"
    room.start_daemon(sensors(STILL))
    kill(room)
    with closing(sqlite3.connect(database, isolation_level=None)) as other:
        other.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")
        room.start_daemon(sensors(ARREST))
        raised = eventually(lambda: alert(room, "apnea"))
        kill(room)
    room.start_daemon(sensors(STILL))
    assert_still_sounds(room, raised)
    kill(room)

    database.write_bytes(b"")
    room.start_daemon(sensors(STILL))
    assert int(eventually(lambda: alert(room, "storage_failure"))["id"]) > int(raised["id"])
    kill(room)
    room.start_daemon(sensors(STILL))
    assert_still_sounds(room, raised)


def test_a_state_folder_that_is_deleted_is_filled_again(room):
    state = room.folder / "state"
    room.start_daemon(sensors(ARREST))
    room.ctl("set", "--bed", "bed-1", "display_name=Window")
    raised = eventually(lambda: alert(room, "apnea"))
    shutil.rmtree(state.rename(room.folder / "deleted"))
    eventually(lambda: (state / "config.pb").exists() and (state / "checkpoint.pb").exists())
    kill(room)
    room.start_daemon(sensors(STILL))
    assert_still_sounds(room, raised)
    assert room.ctl_json("get", "--bed", "bed-1")[0]["config"]["display_name"] == "Window"


def test_an_empty_saved_configuration_raises_an_alert_until_it_is_deleted(room):
    state = room.folder / "state"
    room.start_daemon(sensors(ARREST))
    kill(room)
    (state / "config.pb").write_bytes(b"")
    room.start_daemon(sensors(ARREST))
    raised = eventually(lambda: alert(room, "configuration_failure"))
    kill(room)
    room.start_daemon(sensors(ARREST))
    eventually(lambda: alert(room, "apnea"))
    assert alert(room, "configuration_failure")["id"] == raised["id"]
    (kept,) = state.glob("config.pb.damaged-*")
    assert str(kept) in raised["detail"]
    kept.unlink()
    eventually(lambda: not alert(room, "configuration_failure"))


def test_a_certificate_that_ends_soon_raises_an_alert_until_it_is_renewed(room, monkeypatch):
    def start_with_certificate(days):
        run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
            "-nodes", "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-days",
            str(days), "-keyout", "own.key", "-out", "own.crt", cwd=room.folder)
        room.start_daemon(sensors(STILL), grpc="  tls: {certificate: own.crt, key: own.key}")

    monkeypatch.setenv("VITALS_CA", str(room.folder / "own.crt"))
    start_with_certificate(days=20)
    detail = eventually(lambda: alert(room, "certificate_expiry"))["detail"]
    assert detail.startswith("grpc.tls.certificate expires on")
    metric = r'vitals_certificate_expiry_timestamp_seconds\{setting="grpc.tls.certificate"\} (\S+)'
    assert round((float(re.search(metric, room.metrics())[1]) - time.time()) / 86400) == 20
    kill(room)
    start_with_certificate(days=40)
    eventually(lambda: not alert(room, "certificate_expiry"))


def connect(stack, address, count):
    host, port = address.split(":")
    return [stack.enter_context(socket.create_connection((host, int(port)), timeout=120))
            for _ in range(count)]


def limit_descriptors(room, count):
    pid = room.daemon.process.pid
    hard = resource.prlimit(pid, resource.RLIMIT_NOFILE)[1]
    resource.prlimit(pid, resource.RLIMIT_NOFILE, (count, hard))


@pytest.mark.skipif("address" in BUILD.name, reason="UBSan needs descriptors of its own")
def test_the_api_accepts_again_after_descriptors_have_run_out(room):
    room.start_daemon(sensors(STILL))
    room.ctl("status")
    limit_descriptors(room, 3)
    with ExitStack() as stack:
        connect(stack, room.server, 1)
        room.daemon.prints("takes no new caller for now: Too many open files")
    limit_descriptors(room, 1000)
    room.ctl("status")


def test_idle_connections_leave_room_for_a_scrape_and_a_caller(room):
    room.start_daemon(sensors(STILL))
    with ExitStack() as stack:
        connect(stack, urlsplit(room.metrics_url).netloc, 40)
        assert "vitals_build_info" in room.metrics()
    limit_descriptors(room, 160)
    with ExitStack() as stack:
        assert connect(stack, room.server, 200)[-1].recv(1) == b""
        assert "vitals_build_info" in room.metrics()
    command = [room.bin / "vitalsctl", "--server", room.server, "status"]
    eventually(lambda: subprocess.run(command, capture_output=True).returncode == 0)
