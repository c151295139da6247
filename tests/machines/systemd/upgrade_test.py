"""The packages of 0.1.0 are replaced while they run, in the middle of an arrest."""

from bedroom import SENSORS, SETTINGS, UNITS, WARD_SETTINGS, eventually
from records import (assert_nothing_is_lost, assert_the_arrest_is_known, assert_the_state_is_whole,
                     by_id, records_of, saved_trends)

FILES = f"{SETTINGS} {WARD_SETTINGS} /srv/radar.vrec"


def test_an_upgrade_restarts_the_services_and_loses_nothing(bare_room, tmp_path):
    room = bare_room
    room.install("old")
    assert room.run("vitalsd --version").endswith("0.1.0")
    room.set_up(SENSORS)
    room.sign_in()
    room.ctl("set", "--bed", "bed-2", "display_name=Fenêtre", "alerts.heart_rate.high_bpm=180")
    room.ctl("set", "unplugged-4", "zone.near_m=0.5", "zone.far_m=2.5")
    answered = room.await_alert("SENSOR_OFFLINE", "bed-3")
    room.ctl("ack", answered["id"], "--by", "night shift")
    apnea = room.await_alert("APNEA", "bed-1")
    room.run("vitalsctl record radar /srv/radar.vrec --count 20; "
             "vitalsctl export /srv/radar.vrec /srv/old.csv")
    eventually(lambda: saved_trends(room, "bed-2"), "trends")
    room.await_at_station(apnea)
    evidence = room.evidence_of(apnea, tmp_path / "before")
    files = room.run(f"sha256sum {FILES}; stat -c '%U:%G %a' {FILES}")
    processes = [room.property_of(unit, "MainPID") for unit in UNITS]
    before = records_of(room, has_stays=False)

    room.install("new")

    assert not room.run("vitalsd --version").endswith("0.1.0")
    for unit, old_process in zip(UNITS, processes):
        process = room.property_of(unit, "MainPID")
        assert process != old_process
        assert room.run(f"readlink /proc/{process}/exe") == f"/usr/bin/{unit}"
        assert room.property_of(unit, "UnitFileState") == "enabled"
    assert_the_arrest_is_known(room, apnea)
    assert_nothing_is_lost(room, before)
    assert by_id(room.ctl("alerts"))[answered["id"]]["acknowledgement"]["actor"] == "night shift"
    assert room.run(f"sha256sum {FILES}; stat -c '%U:%G %a' {FILES}") == files
    room.run("vitalsctl export /srv/radar.vrec /srv/new.csv; cmp /srv/old.csv /srv/new.csv")
    kept = room.evidence_of(apnea, tmp_path / "after")
    assert evidence and all(kept[name].startswith(frames) for name, frames in evidence.items())
    room.await_pulse()
    room.ctl("admit", "bed-2", "--name", "Test patient")
    assert_the_state_is_whole(room)
    assert_the_arrest_is_known(room, apnea)
    # As the manual warns. The passwords stay, but the old cookies may be ones that were signed out.
    assert eventually(lambda: room.station("beds")[0], "the station") == 401
    room.sign_in()
    room.await_at_station(apnea)
    assert [room.property_of(unit, "NRestarts") for unit in UNITS] == ["0", "0"]
    print("kept:", {kind: len(items) for kind, items in before.items()})
