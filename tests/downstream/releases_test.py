"""What each release stored still opens whole, and what it named is still there."""

import csv
import gzip
import json
import shutil
import sqlite3
import sys

import pytest
from harness import BIN, SLEEPER, SOURCE, eventually, holds, run, sensors

sys.path.append(str(SOURCE / "tests/releases"))
from release import all_flags, exported, metrics_of  # noqa: E402

RELEASES = [path.parent for path in sorted(SOURCE.glob("tests/releases/*/known.json"))]
assert RELEASES


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture
def known(release):
    return json.loads((release / "known.json").read_text())


def test_its_state_opens_whole(room, release, known):
    shutil.copytree(release / "state", room.folder / "state")
    room.start_daemon((release / "settings.yaml").read_text())
    status = room.ctl_json("get", "--bed", "bed-1")[0]["vitals"]
    assert status["last_known_occupancy"] == "OCCUPANCY_OCCUPIED"
    assert int(status["apnea_events_total"]) >= 1

    stored = {alert["id"]: alert for alert in room.ctl_json("alerts", "--all")}
    for alert in known["alerts"]:
        # An open alert goes on with its life.
        changing = () if "clear_time" in alert else ("state", "detail")
        lasting = {key: alert[key] for key in alert if key not in changing}
        assert holds(stored[alert["id"]], lasting)
    assert holds(room.ctl_json("changes"), known["changes"])
    assert room.ctl_json("get", "--bed", "bed-2")[0]["config"]["display_name"] == "Fenêtre"
    assert room.ctl_json("get", "radar")[0]["config"]["zone"] == {"near_m": 0.5, "far_m": 2.5}
    start = known["trends"][0]["start_time"]
    trends = room.ctl_json("history", "bed-2", "--step", "10s", "--from", start)
    assert holds(trends[:2], known["trends"])

    unseen = set(known["metrics"])
    eventually(lambda: unseen.difference_update(metrics_of(room)) or not unseen)


def test_its_database_takes_stays_and_keeps_its_past(room, release, known):
    shutil.copytree(release / "state", room.folder / "state")
    settings = (release / "settings.yaml").read_text()
    room.start_daemon(settings)
    assert room.ctl_json("stays") == []
    stay = room.ctl_json("admit", "bed-2", "--name", "Test patient")[0]["stay"]
    room.daemon.stop()

    room.start_daemon(settings)
    assert room.ctl_json("stays") == [stay]
    assert [action["kind"] for action in room.ctl_json("actions")] == ["ACTION_KIND_ADMITTED"]
    since = ("--step", "10s", "--from", known["trends"][0]["start_time"])
    assert holds(room.ctl_json("history", "bed-2", *since)[:2], known["trends"])
    of_stay = room.ctl_json("history", "--stay", stay["id"], *since)
    assert all(point["start_time"] > known["trends"][-1]["start_time"] for point in of_stay)
    room.ctl("discharge", "bed-2", "--force")
    assert room.ctl_json("get", "--bed", "bed-2")[0]["config"]["display_name"] == "Fenêtre"


def test_its_state_is_used_while_it_cannot_be_converted(room, release, known):
    shutil.copytree(release / "state", room.folder / "state")
    other_writer = sqlite3.connect(room.folder / "state/vitals.db", isolation_level=None)
    other_writer.execute("BEGIN IMMEDIATE")
    room.start_daemon(sensors("{id: unplugged, bed: bed-1, x4m03: {device: nowhere}}",
                              "{id: finger, bed: bed-2, scene: {kind: ppg}}"))

    def open_alerts():
        return {alert["id"]: alert["type"] for alert in room.ctl_json("alerts")}

    was_open = {alert["id"]: alert["type"] for alert in known["alerts"]
                if alert["type"] == "ALERT_TYPE_APNEA" and "clear_time" not in alert}
    eventually(lambda: "ALERT_TYPE_STORAGE_FAILURE" in open_alerts().values())
    assert was_open and holds(open_alerts(), was_open)
    start = known["trends"][0]["start_time"]
    trends = room.ctl_json("history", "bed-2", "--step", "10s", "--from", start)
    assert holds(trends[:2], known["trends"])

    other_writer.close()
    eventually(lambda: "ALERT_TYPE_STORAGE_FAILURE" not in open_alerts().values())
    assert holds(open_alerts(), was_open)


def test_its_recordings_open_whole(tmp_path, release, known):
    for name, digest in known["exports"].items():
        assert exported(release / name, tmp_path) == digest
    table = run(BIN / "vitalsctl", "analyze", release / "belt.vrec", "--format", "csv").stdout
    rows = list(csv.DictReader(table.splitlines()))
    assert float(rows[40]["respiration_rate_bpm"]) == pytest.approx(14, abs=2)
    assert (rows[-1]["present"], rows[-1]["apnea"]) == ("1", "1")


@pytest.mark.parametrize("path", ["/metrics", "/metrics/", "//metrics", "/metrics?job=ward"])
def test_a_scrape_is_answered_and_compressed_as_before(room, path):
    room.start_daemon(sensors(SLEEPER))
    page = room.folder / "page.gz"
    run("curl", "--fail", "--noproxy", "*", "--path-as-is", "--header", "Accept-Encoding: gzip",
        "--output", page, room.metrics_url.replace("/metrics", path))
    assert b"\nvitals_build_info{" in gzip.decompress(page.read_bytes())


def test_its_flags_are_still_there(known):
    assert set(known["flags"]) <= all_flags()
