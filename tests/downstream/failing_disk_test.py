"""The real daemon is killed while its disk is full or slow, as in the fault campaign."""

import pytest
from harness import BUILD, SANITIZED, SLEEPER, eventually, sensors

pytestmark = pytest.mark.skipif(SANITIZED, reason="the sanitizers replace write() too")


def start(room):
    room.start_daemon(sensors(SLEEPER), VITALS_DISK_FAULTS=str(room.folder),
                      LD_PRELOAD=str(BUILD / "tests/bin/libmachine_faults.so"))


def kill(room):
    room.daemon.process.kill()
    room.daemon.process.wait()


def patients(room):
    return {stay["patient_id"] for stay in room.ctl_json("stays")}


def alarm_ids(room):
    return [alert["id"] for alert in room.ctl_json("alerts", "--all") if alert["test"]]


def test_admissions_and_alerts_outlast_kills_on_a_full_disk(room):
    start(room)
    (room.folder / "full").touch()
    for patient in ("P-1", "P-2"):
        room.ctl("admit", "bed-1", "--patient-id", patient)
        room.ctl("discharge", "bed-1")
        room.programs[0].prints("database or disk is full")
        kill(room)
        start(room)
    room.ctl("admit", "bed-1", "--patient-id", "P-3")
    raised = room.ctl_json("test-alarm", "bed-1")[0]["id"]
    kill(room)
    (room.folder / "full").unlink()
    start(room)
    eventually(lambda: patients(room) == {"P-1", "P-2", "P-3"})
    assert alarm_ids(room) == [raised]
    assert "P-3" in room.ctl("beds").stdout


def test_what_was_confirmed_while_a_sync_hung_outlasts_a_kill(room):
    start(room)
    (room.folder / "slow").write_bytes(b"." * 500_000)
    room.ctl("admit", "bed-1", "--patient-id", "P-1")
    raised = room.ctl_json("test-alarm", "bed-1")[0]["id"]
    overdue = room.folder / "state/overdue.pb"
    eventually(lambda: overdue.exists() and b"Test alarm" in overdue.read_bytes())
    kill(room)
    (room.folder / "slow").unlink()
    start(room)
    assert "P-1" in room.ctl("beds").stdout
    assert alarm_ids(room) == [raised]
    assert not overdue.exists()
