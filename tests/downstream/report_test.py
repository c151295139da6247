"""`vitalsctl report`, of files and of a daemon's beds."""

import csv
import io
import json
import sqlite3
import time
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import mne
import numpy as np
import pytest
import sleep_study
from harness import BIN, eventually, run, sensors

ZONE = "Europe/Berlin"
UNPLUGGED = "{id: radar, bed: bed-1, x4m03: {device: no-such-port}}"
PAUSING = ("{id: belt, bed: bed-1, scene: {kind: chest, speed: 40,"
           " events: [{type: apnea, start_s: 200, duration_s: 30}]}}")


def report(*arguments, status=0):
    return run(BIN / "vitalsctl", "report", *map(str, arguments), status=status)


def spans(night, kind):
    return [(each["start_s"], each["end_s"]) for each in night["episodes"] if each["kind"] == kind]


@pytest.fixture
def study(tmp_path):
    return sleep_study.write_edf(tmp_path / "study.edf")


def test_a_study_gives_its_events_its_oxygen_and_its_own_clock(study):
    night = json.loads(report(study, "--json").stdout)
    assert spans(night, "apnea") == [pytest.approx(sleep_study.APNEA_S, abs=4)]
    assert spans(night, "hypopnea") == [pytest.approx(sleep_study.HYPOPNEA_S, abs=4)]
    assert [each["kind"] for each in night["episodes"] if each["counted"]] == ["apnea", "hypopnea"]
    assert night["events_per_hour"] == pytest.approx(2 * 3600 / sleep_study.LENGTH_S, abs=0.2)
    assert (night["lowest_spo2_percent"], night["desaturations"]) == (87, 2)
    assert night["spo2_under_90_s"] == pytest.approx(20, abs=1)
    assert night["respiration_rate_median_bpm"] == pytest.approx(12, abs=0.3)
    assert (night["night"], night["end_time"][:16]) == ("2024-03-02", "2024-03-03T00:14")
    assert "apnea" in [alert["type"] for alert in night["alerts"]]


def test_mne_lays_the_episodes_over_the_study_which_is_never_replaced(study):
    marks = study.with_name("episodes.edf")
    table = report(study, "--format", "csv", "--edf", marks).stdout
    rows = list(csv.DictReader(io.StringIO(table)))
    read = mne.read_annotations(marks)
    assert sorted(read.description) == sorted(row["kind"] for row in rows)
    assert list(read.onset) == pytest.approx([float(row["start_s"]) for row in rows], abs=0.01)
    before = study.read_bytes()
    assert "choose another name" in report(study, "--edf", study, status=1).stderr
    assert study.read_bytes() == before


def test_a_folder_gives_a_row_and_a_page_each_despite_a_bad_file(study, tmp_path):
    (tmp_path / "cut.edf").write_bytes(study.read_bytes()[:500])
    done = report(tmp_path, "--format", "csv", status=1)
    cut, whole = csv.DictReader(io.StringIO(done.stdout))
    assert cut["error"] and not cut["events_per_hour"]
    assert (whole["error"], whole["lowest_spo2_percent"]) == ("", "87")
    assert "--output-dir" in report(tmp_path, "--format", "html", status=2).stderr
    report(tmp_path, "--format", "html", "--output-dir", tmp_path / "pages", status=1)
    assert [page.name for page in (tmp_path / "pages").iterdir()] == ["study.report.html"]


def test_a_belt_that_comes_off_early_gives_no_index(tmp_path):
    belt = sleep_study.belt_mm()
    belt[4000:] = np.nan
    np.save(tmp_path / "belt.npy", belt)
    done = report(tmp_path / "belt.npy", "--kind", "chest", "--rate", 10, "--json")
    night = json.loads(done.stdout)
    assert night["events_per_hour"] is None
    assert "watched for only 6 min of 24 min" in night["why_no_index"]


def store_sleep(room, start, end, breath_bpm):
    """As 0.1.0 would have, with no episodes."""
    with sqlite3.connect(room.folder / "state/vitals.db") as database:
        database.executemany(
            "INSERT INTO trends (bed, time_s, provenance, updates, occupied, vacant, apnea,"
            " apnea_events, heart_count, heart_sum, breath_count, breath_sum, breath_min,"
            " breath_max, spo2_count, spo2_sum, spo2_min, spo2_max)"
            " VALUES ('bed-1', ?1, 1, 10, 10, 0, 0, 0, 0, 0, 10, 10 * ?2, ?2, ?2, 10, 890, 88, 90)",
            [(time_s, breath_bpm)
             for time_s in range(int(start.timestamp()), int(end.timestamp()), 10)])


@pytest.mark.parametrize("date, hours, offsets", [
    ("2025-03-29", 11, ("+01:00", "+02:00")), ("2025-10-25", 13, ("+02:00", "+01:00"))])
def test_a_night_follows_the_clock_through_its_change(room, date, hours, offsets):
    room.start_daemon(sensors(UNPLUGGED), TZ=ZONE).stop()
    evening = datetime.fromisoformat(date).replace(hour=20, tzinfo=ZoneInfo(ZONE))
    for days, breath_bpm in ((0, 22), (1, 14), (7, 15), (8, 30)):
        start = evening - timedelta(days=days)
        store_sleep(room, start - timedelta(hours=1), start + timedelta(hours=13), breath_bpm)
    room.start_daemon(sensors(UNPLUGGED), TZ=ZONE)
    (night,) = room.ctl_json("report", "bed-1", "--night", date)
    assert (night["start_time"][11:16], night["end_time"][11:16]) == ("20:00", "08:00")
    assert (night["start_time"][-6:], night["end_time"][-6:]) == offsets
    assert night["in_bed_s"] == night["spo2_under_90_s"] == hours * 3600
    assert night["events_per_hour"] is None
    assert [(each["in_bed_s"], each["respiration_rate_median_bpm"])
            for each in night["earlier_nights"]] == [(12 * 3600, 15), (12 * 3600, 14)]
    assert any("Breathing rate 22 a minute, up from" in each["text"] for each in night["concerns"])


def test_a_bed_reports_on_one_patient_with_the_wave_and_who_answered(room):
    room.start_daemon(sensors(PAUSING))
    room.ctl("admit", "bed-1", "--name", "First patient")

    def night(*subject):
        return room.ctl_json("report", *subject, "--from", "1h", "--waves")[0]

    eventually(lambda: [each for each in night("bed-1")["episodes"] if each.get("waves")])
    (alert,) = [each for each in room.ctl_json("alerts", "--all") if each["title"] == "Apnea"]
    room.ctl("ack", alert["id"], "--by", "Night shift")
    first = night("bed-1")
    assert {each["type"]: each["answered_by"] for each in first["alerts"]}["apnea"] == "Night shift"
    assert not any(each["waves"] for each in room.ctl_json("episodes", "bed-1"))

    room.ctl("discharge", "bed-1", "--force")
    room.ctl("admit", "bed-1", "--name", "Second patient")
    second = night("bed-1")
    assert (second["name"], second["other_stay_ids"]) == ("Second patient", [first["stay_id"]])
    assert (second["longest_apnea_s"], second["alerts"]) == (None, [])
    assert night("--stay", first["stay_id"])["longest_apnea_s"] == first["longest_apnea_s"] > 20


def test_an_apnea_with_nobody_admitted_is_not_hidden_by_a_stay(room):
    room.start_daemon(sensors(PAUSING))
    room.ctl("admit", "bed-1", "--name", "Gone")
    room.ctl("discharge", "bed-1", "--force")

    def night():
        return room.ctl_json("report", "bed-1", "--from", "1h")[0]

    eventually(lambda: [each for each in night()["episodes"] if each["kind"] == "apnea"])
    assert (night()["name"], len(night()["other_stay_ids"])) == (None, 1)
    eventually(lambda: night()["alerts"] and all(each["end_s"] for each in night()["alerts"]))
    room.ctl("admit", "bed-1", "--name", "Late")
    assert (night()["name"], night()["alerts"]) == ("Late", [])
    eventually(lambda: "before the admission (An apnea of" in str(night()["concerns"]))


def test_a_mistake_is_named(room):
    room.start_daemon(sensors(UNPLUGGED))
    tomorrow = time.strftime("%Y-%m-%d", time.localtime(time.time() + 2 * 86400))
    for arguments, status, words in [
        (["bed-2"], 1, "bed-1"), ([], 2, "give a recording"), (["night.edf"], 1, "night.edf"),
        (["bed-1", "--night", "2026-02-30"], 2, "not a date"),
        (["bed-1", "--night", tomorrow], 2, "has not come yet"),
        (["bed-1", "--from", "9d"], 2, "7 days at most"),
    ]:
        assert words in room.ctl("report", *arguments, status=status).stderr
