"""A daemon, `analyze` and the replay of an alert's evidence all raise the same alerts."""

import csv
import json
import math
import random

import pytest
from harness import BIN, eventually, run, sensors


def analyze(*arguments):
    done = run(BIN / "vitalsctl", "analyze", *arguments, "--alerts", "--format", "csv")
    return list(csv.DictReader(done.stdout.splitlines())), done.stderr


def changes_in(rows):
    """Each second at which a type became active, or stopped being so."""
    changes, before = set(), set()
    for row in rows:
        now = set(row["alerts"].split())
        changes |= {(int(row["t_s"]), kind, kind in now) for kind in now ^ before}
        before = now
    return changes


def write_belt(path):
    """Breathing that is calm, races, calms, stops, and comes back."""
    noise, phase, lines = random.Random(1), 0.0, ["time_s,chest_mm"]
    for row in range(3300):
        time_s = row / 10
        phase += 2 * math.pi * (32 if 60 <= time_s < 140 else 14) / 600
        depth_mm = 0 if 220 <= time_s < 260 else 2.5
        lines.append(f"{time_s},{depth_mm * math.sin(phase) + noise.gauss(0, 0.01):.4f}")
    path.write_text("\n".join(lines) + "\n")


@pytest.mark.parametrize("speed", [15, 50])
def test_a_daemon_and_analyze_raise_the_same_alerts_at_the_same_frames(room, speed):
    belt = room.folder / "belt.csv"
    write_belt(belt)
    offline = changes_in(analyze(belt)[0])
    assert sorted((kind, is_active) for _, kind, is_active in offline) == [
        ("apnea", False), ("apnea", True),
        ("respiration_rate_high", False), ("respiration_rate_high", True)]

    room.start_daemon(sensors(f"{{id: belt, bed: b, replay: {{path: belt.csv, speed: {speed}}}}}"))
    follower = room.start(BIN / "vitalsctl", "--server", room.server, "--json",
                          "alerts", "--follow", "--after", "0")
    follower.prints("ALERT_TYPE_SENSOR_OFFLINE")  # the recording has ended
    live = {
        (round(float(event["sensor_time"].removesuffix("s"))),
         event["alert"]["type"].removeprefix("ALERT_TYPE_").lower(),
         event["change"] == "ALERT_CHANGE_RAISED")
        for event in map(json.loads, follower.output().splitlines()) if "sensor_time" in event}
    assert live == offline


def ids_of(room, kind):
    """Newest first."""
    return [each["id"] for each in room.ctl_json("alerts", "--all") if each["type"] == kind]


def evidence_of(room, kind, files=1, which=-1):
    def finished():
        ids = ids_of(room, kind)
        wanted = ids and ids[which]
        kept = [each for each in room.ctl_json("evidence") if each["alert_id"] == wanted]
        return len(kept) == files and not any(each.get("recording") for each in kept) and wanted

    room.ctl("evidence", eventually(finished), "--output", room.folder / "got")
    return sorted((room.folder / "got").iterdir())


def first_second_of(kind, rows):
    return next((int(row["t_s"]) for row in rows if kind in row["alerts"].split()), None)


# Each would be lost on a cold start: its cause began before the file does, or needs a setting.
@pytest.mark.parametrize("kind, scene, alerts", [
    ("apnea", "events: [{type: arrest, start_s: 70}]", "apnea: {delay_s: 60}"),
    ("heart_rate_high", "heart_rate_bpm: 90", "heart_rate: {high_bpm: 80, delay_s: 120}"),
    ("respiration_rate_low", "kind: chest", "respiration_rate: {low_bpm: 20, delay_s: 90}"),
    ("bed_exit", "name: bed-exit", "bed_exit: {enabled: true, delay_s: 70}"),
])
def test_evidence_raises_its_alert_again(room, kind, scene, alerts):
    room.start_daemon(sensors(f"{{id: a, bed: b, scene: {{seed: 1, speed: 20, {scene}}}}}")
                      + f"beds: [{{id: b, alerts: {{{alerts}}}}}]")
    rows, warnings = analyze(*evidence_of(room, f"ALERT_TYPE_{kind.upper()}"))
    assert warnings == ""
    assert first_second_of(kind, rows) == pytest.approx(62, abs=6)
    assert rows[0]["present"] != "0" or kind == "bed_exit"


def test_evidence_of_two_sensors_is_replayed_together(room):
    room.start_daemon(
        sensors("{id: belt, bed: b, scene: {kind: chest, speed: 10}}",
                "{id: finger, bed: b, scene: {kind: ppg, speed: 10}}")
        + "beds: [{id: b, alerts: {spo2: "
        "{low_percent: 99.5, hysteresis_percent: 0, delay_s: 70}}}]")
    belt, finger = evidence_of(room, "ALERT_TYPE_SPO2_LOW", files=2)
    rows, warnings = analyze(belt)
    assert first_second_of("spo2_low", rows) is None and "'finger'" in warnings
    rows, warnings = analyze(belt, "--with", finger)
    assert warnings == "" and first_second_of("spo2_low", rows) == pytest.approx(62, abs=6)


def wait_for_frames(room, sensor, seconds):
    def frame_time_s():
        vitals = room.ctl_json("get", sensor)[0].get("vitals", {})
        return float(vitals.get("sensor_time", "0s").removesuffix("s"))

    start_s = frame_time_s()
    eventually(lambda: frame_time_s() > start_s + seconds)


def test_evidence_holds_what_a_command_did(room):
    room.start_daemon(sensors("{id: a, bed: b, scene: {seed: 1, speed: 10, heart_rate_bpm: 140}}"))
    eventually(lambda: ids_of(room, "ALERT_TYPE_HEART_RATE_HIGH"))
    wait_for_frames(room, "a", 62)
    room.ctl("declare-empty", "b")
    eventually(lambda: len(ids_of(room, "ALERT_TYPE_HEART_RATE_HIGH")) == 2)
    rows, warnings = analyze(*evidence_of(room, "ALERT_TYPE_HEART_RATE_HIGH", which=0))
    (first, _, _), (cleared, _, is_back), (again, _, _) = sorted(changes_in(rows))
    assert warnings == "" and first == 1 and not is_back
    assert rows[cleared - 1]["present"] == "0"
    assert again == pytest.approx(62, abs=6)


def test_a_changed_limit_holds_from_its_own_frame(room):
    room.start_daemon(sensors("{id: a, bed: b, scene: {seed: 1, speed: 20, heart_rate_bpm: 90}}"))
    wait_for_frames(room, "a", 70)
    room.ctl("set", "--bed", "b", "alerts.heart_rate.high_bpm=80", "alerts.heart_rate.delay_s=0")
    rows, _ = analyze(*evidence_of(room, "ALERT_TYPE_HEART_RATE_HIGH"))
    assert first_second_of("heart_rate_high", rows) == pytest.approx(62, abs=6)


# In real time, since that is what lines the two files up.
def test_a_sensor_joins_the_replay_when_it_joined_the_bed(room):
    room.start_daemon(sensors("{id: belt, bed: b, scene: {kind: chest}}"))
    wait_for_frames(room, "belt", 18)
    more = room.folder / "more.yaml"
    more.write_text(sensors("{id: a-finger, bed: b, scene: {kind: ppg, heart_rate_bpm: 150}}"))
    room.ctl("apply", more)
    finger, belt = evidence_of(room, "ALERT_TYPE_HEART_RATE_HIGH", files=2)
    rows, warnings = analyze(belt, "--with", finger)
    assert warnings == ""
    assert first_second_of("sensor_offline", rows) is None
    assert first_second_of("heart_rate_high", rows) > 18 + 15
