#!/usr/bin/python3
"""Times a real daemon on a ward's made-up history: a tenth of a year, and then a year."""

import argparse
import os
import re
import sqlite3
import sys
import tempfile
import time
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).resolve().parents[1] / "downstream"))
sys.path.append(str(Path(__file__).resolve().parents[2] / "clients/python/src"))

from harness import Room, sensors  # noqa: E402
from vitals.v1 import alert_pb2, episode_pb2, stay_pb2  # noqa: E402

DAY_S = 86400
BEDS = [f"bed-{number}" for number in range(1, 41)]
STAY_DAYS = 4
# For each bed and day.
EPISODES, ALERTS, ACTIONS = 150, 30, 20
# Written in the daemon's order, all beds at each time, so that a bed's pages lie scattered.
SCATTERED_DAYS = 9
MOST_S = 1
MOST_GROWTH_MB = 5
SETTINGS = "history: {retention_days: 366}\n" + sensors(
    *(f"{{id: radar-{bed}, bed: {bed}, scene: {{seed: 1}}}}" for bed in BEDS))


def stay_id(bed, time_s):
    return f"{bed}-{time_s // (STAY_DAYS * DAY_S)}"


def add_trends(database, start_s, end_s):
    database.execute("CREATE TEMP TABLE ward (id TEXT)")
    database.executemany("INSERT INTO ward VALUES (?)", zip(sorted(BEDS)))
    fill = """
      WITH RECURSIVE times (t) AS MATERIALIZED
        (SELECT ?1 UNION ALL SELECT t + 10 FROM times WHERE t + 10 < ?2)
      INSERT OR IGNORE INTO trends (bed, time_s, provenance, updates, occupied, vacant, apnea,
        apnea_events, heart_count, heart_sum, heart_min, heart_max, breath_count, breath_sum,
        breath_min, breath_max, low_spo2)
      SELECT id, t, 2, 10, 10, 0, 0, 0, 10, 650.5 + t % 70, 60.5, 75.5, 10, 140.5 + t % 30, 12.5,
        17.5, 0 FROM {}"""
    recent_s = end_s - SCATTERED_DAYS * DAY_S
    database.execute(fill.format("ward CROSS JOIN times"), (start_s, recent_s))
    database.execute(fill.format("times CROSS JOIN ward"), (recent_s, end_s))


def moments(start_s, end_s, each_day):
    for time_s in range(start_s, end_s - 600, DAY_S // each_day):
        for bed in BEDS:
            yield bed, time_s


def episode_rows(start_s, end_s):
    apnea = episode_pb2.Episode(kind="EPISODE_KIND_APNEA", provenance=2,
                                waves=[{"rate_hz": 8, "samples": list(range(-60, 60)) * 3}])
    turn = episode_pb2.Episode(kind="EPISODE_KIND_TURN", provenance=2)
    for count, (bed, time_s) in enumerate(moments(start_s, end_s, EPISODES)):
        episode = apnea if count // len(BEDS) % 5 == 0 else turn
        episode.bed_id, episode.stay_id = bed, stay_id(bed, time_s)
        episode.start_time.seconds, episode.end_time.seconds = time_s, time_s + 15
        yield (bed, 64_000 * time_s + episode.kind, episode.stay_id, time_s, time_s + 15,
               episode.SerializeToString())


def add_alerts(database, start_s, end_s):
    event = alert_pb2.AlertEvent()
    alert = event.alert
    alert.MergeFrom(alert_pb2.Alert(
        type="ALERT_TYPE_APNEA", category=1, priority=3, state="ALERT_STATE_CLEARED", provenance=2,
        title="Apnea", detail="No breath for 20 s", acknowledgement={"actor": "ward"}))
    for bed, time_s in moments(start_s, end_s, ALERTS):
        alert.id += 1
        alert.bed_id, alert.stay_id = bed, stay_id(bed, time_s)
        alert.raise_time.seconds = event.time.seconds = time_s
        alert.end_time.seconds = alert.clear_time.seconds = time_s + 40
        database.execute("INSERT INTO alerts VALUES (?, ?, 0, ?, ?, ?)",
                         (alert.id, bed, time_s + 40, alert.SerializeToString(), alert.stay_id))
        for event.change in (alert_pb2.ALERT_CHANGE_RAISED, alert_pb2.ALERT_CHANGE_ACKNOWLEDGED,
                             alert_pb2.ALERT_CHANGE_CLEARED):
            event.sequence += 1
            database.execute("INSERT INTO alert_events VALUES (?, ?, ?)",
                             (event.sequence, time_s, event.SerializeToString()))
    database.execute("UPDATE boots SET last_sequence = ?, last_alert_id = ?",
                     (event.sequence, alert.id))


def stay_rows(start_s, end_s):
    length_s = STAY_DAYS * DAY_S
    for time_s in range(start_s // length_s * length_s, end_s, length_s):
        for bed in BEDS:
            last_s = min(time_s + length_s, end_s)
            place = dict(bed_id=bed, start_time={"seconds": time_s}, end_time={"seconds": last_s})
            stay = stay_pb2.Stay(id=stay_id(bed, time_s), name="Test Patient", provenance=2,
                                 profile="PROFILE_ADULT", places=[place])
            yield stay.id, f" {bed} ", last_s, stay.SerializeToString()


def action_rows(start_s, end_s):
    for bed, time_s in moments(start_s, end_s, ACTIONS):
        action = stay_pb2.Action(id=f"{bed}-{time_s}", time={"seconds": time_s}, actor="ward",
                                 kind="ACTION_KIND_CORRECTED", bed_id=bed,
                                 stay_id=stay_id(bed, time_s))
        yield action.id, bed, action.stay_id, time_s, action.SerializeToString()


def fill(path, days):
    end_s = int(time.time()) // 10 * 10 - 60
    span = (end_s - round(days * DAY_S), end_s)
    database = sqlite3.connect(path)
    database.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -500000;"
                           "DELETE FROM alerts; DELETE FROM alert_events")
    add_trends(database, *span)
    add_alerts(database, *span)
    database.executemany("INSERT INTO episodes VALUES (?, ?, ?, ?, ?, ?)", episode_rows(*span))
    database.executemany("INSERT INTO stays VALUES (NULL, ?, ?, ?, ?)", stay_rows(*span))
    database.executemany("INSERT INTO actions VALUES (NULL, ?, ?, ?, ?, ?)", action_rows(*span))
    database.commit()
    counts = [f"{database.execute(f'SELECT count(*) FROM {table}').fetchone()[0]:,} {table}"
              for table in ("stays", "episodes", "alerts")]
    database.execute("PRAGMA journal_mode = WAL")
    database.close()
    print(f"{days:g} days: {path.stat().st_size / 1e9:.1f} GB, {', '.join(counts)}", flush=True)


def forget_cached(path):
    """Has the next read come from the disk, as after a reboot."""
    with open(path, "rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def measure(room):
    """The seconds of each task with a target, and the daemon's peak megabytes."""
    def start():
        room.start_daemon(SETTINGS)
        # It answers once the action is stored, so the first write and its pruning count too.
        room.ctl("admit", BEDS[-1])

    def ask(*arguments, least_lines):
        def task():
            lines = room.ctl(*arguments).stdout.count("\n")
            assert lines >= least_lines, f"only {lines} lines from {arguments}"
        return task

    bed, old_stay = BEDS[6], stay_id(BEDS[6], int(time.time()) - 30 * DAY_S)
    with_target = {
        "a start": start,
        "a week's trends": ask("history", bed, "--from", "7d", least_lines=10_000),
        "a night report": ask("report", "--bed", bed, "--format", "html", least_lines=50),
    }
    others = {
        "a bed's stays": ask("stays", "--bed", bed, least_lines=9),
        "a day's episodes": ask("episodes", bed, "--from", "1d", least_lines=EPISODES - 10),
        "an old stay's episodes": ask("episodes", "--stay", old_stay, least_lines=3 * EPISODES),
        "the handover of all beds": ask("handover", least_lines=len(BEDS)),
    }
    times_s = {}
    for name, task in (with_target | others).items():
        forget_cached(room.folder / "state/vitals.db")
        started = time.monotonic()
        task()
        times_s[name] = time.monotonic() - started
        print(f"  {name:26}{times_s[name]:6.2f} s", flush=True)
    status = Path(f"/proc/{room.daemon.process.pid}/status").read_text()
    peak_mb = int(re.search(r"VmHWM:\s+(\d+)", status)[1]) * 1024 / 1e6
    print(f"  {'the daemon at its largest':26}{peak_mb:6.0f} MB")
    return [times_s[name] for name in with_target], peak_mb


def run(folder, days):
    folder.mkdir()
    room = Room(folder)
    try:
        room.start_daemon(SETTINGS).stop()
        fill(folder / "state/vitals.db", days)
        return measure(room)
    finally:
        room.daemon.stop()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=float, default=365, help="a year takes 15 GB")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        (_, usual_mb), (times_s, long_mb) = (run(Path(folder, f"{days:g}"), days)
                                             for days in (options.days / 10, options.days))
    met = max(times_s) < MOST_S and long_mb - usual_mb < MOST_GROWTH_MB
    print(f"The targets are {'met' if met else 'MISSED'}.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
