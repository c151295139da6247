#!/usr/bin/python3
"""Keeps what this version stores and names in a new folder, for later versions to be tested on."""

import hashlib
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "downstream"))
sys.dont_write_bytecode = True

from harness import BIN, SOURCE, Room, eventually, run  # noqa: E402

PROGRAMS = ("vitalsd", "vitalsctl", "vitals-ward", "vitals-sim")
SETTINGS = """\
history: {retention_days: 3650}
evidence: {quota_mib: 0}
sensors:
  - {id: belt, bed: bed-1, scene: {kind: chest, speed: 10, events: [{type: arrest, start_s: 60}]}}
  - {id: finger, bed: bed-2, scene: {kind: ppg, speed: 10, heart_rate_bpm: 150}}
  - {id: radar, bed: bed-3, scene: {speed: 10}}
"""
RECORDINGS = {"belt": "100s", "radar": "2s"}


def flags_of(*command):
    text = run(BIN / command[0], *command[1:], "--help").stdout
    options, _, rest = text.partition("\nSubcommands:\n")
    flags = {" ".join([*command, flag]) for flag in re.findall(r"(?m)(?:^  |,)(--[\w-]+)", options)}
    for word in re.findall(r"(?m)^  ([\w-]+)", rest.partition("\n\n")[0]):
        flags |= flags_of(*command, word)
    return flags


def all_flags():
    return set().union(*map(flags_of, PROGRAMS))


def metrics_of(room):
    """Each name with each of its labels."""
    series = re.findall(r"(?m)^(vitals_\w+)(\S*) ", room.metrics())
    return {f"{name} {label}".strip()
            for name, labels in series for label in ["", *re.findall(r'(\w+)="', labels)]}


def exported(recording, folder):
    table = folder / f"{recording.stem}.csv"
    run(BIN / "vitalsctl", "export", recording, table)
    return hashlib.sha256(table.read_bytes()).hexdigest()


def make_history(room, release):
    room.start_daemon(SETTINGS)
    for sensor, span in RECORDINGS.items():
        room.ctl("record", sensor, release / f"{sensor}.vrec", "--for", span)
    eventually(lambda: len(room.ctl_json("alerts")) >= 2)
    apnea = next(each for each in room.ctl_json("alerts") if each["type"] == "ALERT_TYPE_APNEA")
    room.ctl("ack", apnea["id"], "--by", "night shift")
    room.ctl("set", "--bed", "bed-2", "display_name=Fenêtre", "alerts.heart_rate.high_bpm=180")
    room.ctl("set", "radar", "zone.near_m=0.5", "zone.far_m=2.5")
    eventually(lambda: len(room.ctl_json("alerts")) == 1)
    eventually(lambda: len(room.ctl_json("history", "bed-2", "--step", "10s")) >= 3)


def main():
    release = HERE / run(BIN / "vitalsd", "--version").stdout.split()[-1]
    release.mkdir()
    with tempfile.TemporaryDirectory() as folder:
        room = Room(Path(folder))
        try:
            make_history(room, release)
            known = {
                "alerts": room.ctl_json("alerts", "--all"),
                "changes": room.ctl_json("changes"),
                "trends": room.ctl_json("history", "bed-2", "--step", "10s")[:2],
                "exports": {path.name: exported(path, room.folder)
                            for path in sorted(release.glob("*.vrec"))},
                "metrics": sorted(metrics_of(room)),
                "flags": sorted(all_flags()),
            }
        finally:
            room.daemon.stop()
        shutil.copytree(room.folder / "state", release / "state",
                        ignore=shutil.ignore_patterns("*-shm", "*-wal"))
    (release / "settings.yaml").write_text(SETTINGS)
    (release / "known.json").write_text(json.dumps(known, indent=1) + "\n")
    run(HERE / "api_image.sh", release / "api.binpb", cwd=SOURCE)


if __name__ == "__main__":
    main()
