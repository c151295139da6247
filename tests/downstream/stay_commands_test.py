"""What a nurse does from a shell."""

import json
import os
import re
import select
import socket
import threading

import pytest
from harness import APNEA, BIN, EMPTY, SLEEPER, eventually, run, sensors

BOUNDS = "bed_defaults: {bounds: [{setting: heart_rate.high_bpm, most: 150}]}\n"
ADMISSION = ("--name", "Test Patient", "--patient-id", "T-001")


@pytest.fixture
def ward(room):
    room.start_daemon(sensors(SLEEPER, EMPTY) + BOUNDS)
    return room


def bed(room, bed_id):
    return next(listed for listed in room.ctl_json("beds") if listed["id"] == bed_id)


def test_a_stay_from_admission_to_erasure(ward):
    assert "Test Patient, T-001, adult" in ward.ctl("admit", "bed-1", *ADMISSION).stdout
    ward.ctl("admit", "bed-1", status=1)
    stay = ward.ctl_json("correct", "bed-1", "--patient-id", "T-002")[0]["stay"]
    assert (stay["name"], stay["patient_id"]) == ("Test Patient", "T-002")
    for view in (["beds"], ["status"], ["watch", "--count", "1"]):
        assert re.search("bed-1 .*Test Patient, T-002", ward.ctl(*view).stdout)

    ward.ctl("transfer", "bed-1", "empty", "--by", "Kim")
    assert "still watched" in ward.ctl("discharge", "empty", "--empty", "--by", "Lee").stdout
    assert re.search(f"{stay['id']} +bed-1, empty .*Test Patient", ward.ctl("stays").stdout)
    assert re.search("empty +discharged +Lee", ward.ctl("actions", "--stay", stay["id"]).stdout)
    assert len(ward.ctl_json("actions", "--limit", "2")) == 2
    assert ward.ctl("history", "--stay", stay["id"]).stdout.startswith("time,bed,")

    file = ward.folder / "stay.json"
    ward.ctl("export-stay", stay["id"], file)
    assert json.loads(file.read_text())["stay"]["name"] == "Test Patient"
    assert file.stat().st_mode & 0o777 == 0o600
    assert "it exists" in ward.ctl("export-stay", stay["id"], file, status=1).stderr
    ward.ctl("erase-stay", stay["id"])
    assert "(erased)" in ward.ctl("stays").stdout
    assert "Test Patient" not in ward.ctl("export-stay", stay["id"]).stdout


def test_limits_are_shown_changed_and_put_back(ward):
    changes = ("heart_rate.high_bpm=147", "apnea.enabled=false", "bed_exit.hours=22:00-06:00")
    assert "heart_rate.high_bpm: 130 -> 147" in ward.ctl("limits", "bed-1", *changes).stdout
    table = ward.ctl("limits", "bed-1").stdout
    assert re.search(r"heart_rate.high_bpm +147 +130 +changed +at most 150\n", table)
    assert re.search(r"bed_exit.hours +22:00-06:00 ", table) and "probe_off" not in table
    assert re.search("OFF: apnea; changed: .*heart_rate", ward.ctl("beds").stdout)
    assert "150" in ward.ctl("limits", "bed-1", "heart_rate.high_bpm=151", status=2).stderr

    assert "147 -> 130" in ward.ctl("limits", "bed-1", "heart_rate.high_bpm=default").stdout
    assert bed(ward, "bed-1")["alerts_off"] == ["apnea"]
    assert ward.ctl_json("limits", "bed-1", "--reset")[0]["changed_alerts"] == []


def test_a_standby_is_shown_until_it_is_ended(ward):
    begun = ward.ctl("standby", "bed-1", "--for", "75s", "--reason", "Washing", "--by", "Kim")
    assert "raises no alerts until 20" in begun.stdout
    assert re.search(r"STANDBY [01]:\d\d left.*by Kim: Washing", ward.ctl("beds").stdout)
    ward.ctl("resume", "bed-1")
    assert "STANDBY" not in ward.ctl("beds").stdout
    assert re.search(r"0:\d\d +standby +bed-1", ward.ctl("episodes", "bed-1").stdout)
    (away,) = ward.ctl_json("standby", "bed-1", "--until-back", "--reason", "X-ray")
    assert away["vitals"]["standby"]["until_back"]


def test_a_test_alarm_is_marked_and_its_pause_can_be_ended(ward):
    stay = ward.ctl_json("admit", "bed-1")[0]["stay"]["id"]
    ward.ctl("test-alarm")
    (alarm,) = ward.ctl_json("test-alarm", "bed-1", "--priority", "medium")
    assert re.search("TEST: .*bed-1 +medium", ward.ctl("alerts").stdout)
    assert [alert["id"] for alert in ward.ctl_json("alerts", "--stay", stay)] == [alarm["id"]]
    assert "paused by" in ward.ctl("pause", alarm["id"]).stdout
    assert "paused by" not in ward.ctl("resume-alert", alarm["id"]).stdout


def test_watch_follows_an_admission_and_the_loss_of_a_sensor(ward):
    watch = ward.start(BIN / "vitalsctl", "--server", ward.server, "watch")
    watch.prints("bed-1")
    ward.ctl("admit", "bed-1", *ADMISSION)
    ward.ctl("delete", "radar-3")
    watch.prints("bed-1 .*Test Patient.*\nempty +UNWATCHED")
    assert re.search("empty +UNWATCHED", ward.ctl("watch", "--count", "1").stdout)
    ward.ctl("delete-bed", "empty")
    assert "empty" not in ward.ctl("beds").stdout


@pytest.mark.parametrize("arguments, words", [
    ("standby bed-1 --reason Washing", "--for"),
    ("standby bed-1 --for 75s", "--reason"),
    ("admit bed-1 --profile baby", "adult,child,infant"),
    ("correct bed-1", "--name"),
    ("limits bed-1 apnea.delay_s=15 apnea.delay_s=25", "twice"),
    ("limits bed-1 apnoea.enabled=true", "did you mean 'apnea'"),
    ("episodes", "BED or --stay"),
    ("history bed-1 --stay 1", "excludes"),
])
def test_wrong_usage_is_told_without_a_daemon(arguments, words):
    assert words in run(BIN / "vitalsctl", *arguments.split(), status=2).stderr


def test_tab_completes_beds_settings_and_stays(ward):
    def offers(line):
        typed = f"vitalsctl --server {ward.server} {line}"
        variables = {**os.environ, "COMP_LINE": typed, "COMP_POINT": str(len(typed))}
        return run(BIN / "vitalsctl", "completion", env=variables).stdout.split()

    stay = ward.ctl_json("admit", "bed-1")[0]["stay"]["id"]
    assert offers("admit b") == offers("transfer empty b") == offers("stays --bed b") == ["bed-1"]
    assert offers("limits bed-1 apnea.enabled=true heart_rate.hi") == ["heart_rate.high_bpm="]
    assert offers("export-stay ") == offers("history --stay ") == [stay]
    assert offers("admit bed-1 --name ") == []


def relay_after(action, listener, server):
    """Passes one connection on to `server`, once `action` is done."""
    host, port = server.split(":")
    with listener.accept()[0] as near, socket.create_connection((host, port)) as far:
        action()
        while True:
            (ready, *_), _, _ = select.select([near, far], [], [])
            if not (data := ready.recv(65536)):
                return
            (far if ready is near else near).sendall(data)


def test_a_transfer_between_daemons_never_loses_the_patient(room, shared_room):
    room.start_daemon(sensors(APNEA))
    shared_room.start_daemon(sensors(SLEEPER))
    transfer = ("transfer", "bed.2", "bed-1", "--to-server")
    room.ctl("admit", "bed.2", *ADMISSION)
    eventually(lambda: "Apnea" in room.ctl("alerts").stdout)
    room.ctl(*transfer, shared_room.server, status=1)
    assert "stay" not in bed(shared_room, "bed-1")

    refused = room.ctl("transfer", "bed.2", "absent", "--to-server", shared_room.server, "--force",
                       status=1)
    assert re.search("still admitted to bed.2 .* and not to absent", refused.stderr)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(daemon=True, target=relay_after, args=(
            lambda: room.ctl("limits", "bed.2", "heart_rate.high_bpm=147"), listener,
            shared_room.server,
        )).start()
        torn = room.ctl(*transfer, f"127.0.0.1:{listener.getsockname()[1]}", "--force", status=1)
    assert re.search("now admitted to bed-1 .* was not discharged from bed.2", torn.stderr)
    assert "stay" in bed(room, "bed.2") and "stay" in bed(shared_room, "bed-1")
    shared_room.ctl("discharge", "bed-1")

    (arrived,) = room.ctl_json(*transfer, shared_room.server, "--force")
    assert (arrived["stay"]["name"], arrived["changed_alerts"]) == ("Test Patient", ["heart_rate"])
    assert "stay" not in bed(room, "bed.2")
    assert f"bed.2 at {room.server}" in shared_room.ctl("actions", "--limit", "1").stdout
