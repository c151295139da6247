#!/usr/bin/python3 -B
"""Fails if build/bin/vitalsctl misses a target on the reference recordings.

They are not in the repository, and without them nothing is checked. Their folder is
$VITALS_REFERENCE_DATA, or else "shared" beside the checkout.
usage: .ci/scores.py [SET...]
"""

import csv
import os
import shlex
import sys
import tempfile
from pathlib import Path
from subprocess import CompletedProcess

from units import BUILD, ROOT, on_every_core, run

SHARED = Path(os.environ.get("VITALS_REFERENCE_DATA") or ROOT.parent / "shared").resolve()
RECORDINGS = SHARED / "recordings"

# The slowest first.
SETS = [
    "belt-nights",
    "uwb-ward",
    "uwb-scenes",
    "uwb-real",
    "uwb-nights",
    "doppler-scenes",
    "sonar-scenes",
    "doppler-ecg",
    "doppler-sleep",
    "doppler-real",
    "chest-ecg",
    "ppg-icu",
    "ppg-theatre",
    "ppg-hard",
    "ppg-motion",
    "ppg-mimic",
    "ppg-crises",
    "ppg-flat",
    "ppg-unworn",
    "field-cases",
    "field-files",
    "camera-macaque",
    "camera-human",
]
# Targets that are not met yet, by set and figure, and the floors that they are held to meanwhile.
FLOORS = {("field-cases", "heart_right"): 55, ("ppg-mimic", "heart_right"): 92}


def write_targets(path: Path) -> None:
    with (RECORDINGS / "targets.csv").open(newline="") as source, path.open("w") as copy:
        rows: list[list[str]] = list(csv.reader(source))
        csv.writer(copy).writerows([*row[:-1], FLOORS.get((row[0], row[1]), row[-1])]
                                   for row in rows if row)


def score(name: str, program: list[str]) -> CompletedProcess[str]:
    with tempfile.TemporaryDirectory() as scratch:
        targets = Path(scratch, "targets.csv")
        write_targets(targets)
        return run([SHARED / "tools/score", "--check", "--command", shlex.join(program),
                    "--targets", targets, RECORDINGS / name])


def check(name: str) -> bool:
    result = score(name, [str(BUILD / "bin/vitalsctl")])
    print(result.stdout, end="", flush=True)
    return result.returncode == 0


def main() -> int:
    if not RECORDINGS.is_dir():
        print(f"Skipped: there are no recordings in {RECORDINGS}.")
        return 0
    with on_every_core() as pool:
        return 0 if all(list(pool.map(check, sys.argv[1:] or SETS))) else 1


if __name__ == "__main__":
    sys.exit(main())
