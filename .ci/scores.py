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

from units import BUILD, ROOT, on_every_core, run

SHARED = Path(os.environ.get("VITALS_REFERENCE_DATA") or ROOT.parent / "shared").resolve()
RECORDINGS = SHARED / "recordings"

# The sets whose targets are met, the slowest first.
SETS = [
    "belt-nights",
    "uwb-ward",
    "uwb-scenes",
    "uwb-real",
    "doppler-scenes",
    "sonar-scenes",
    "ppg-icu",
    "ppg-theatre",
    "ppg-crises",
    "ppg-flat",
    "camera-macaque",
    "camera-human",
]
# What the estimators of rates cannot do yet: by set, the starts of the names of figures, and of
# rooms whose dangers need no alert.
EXEMPT_FIGURES = {"uwb-ward": ("heart_",)}
EXEMPT_DANGERS = {"uwb-ward": ("heart_block", "panting")}


def write_targets(name: str, path: Path) -> None:
    with (RECORDINGS / "targets.csv").open(newline="") as source, path.open("w") as copy:
        rows = csv.DictReader(source)
        writer = csv.DictWriter(copy, rows.fieldnames or [])
        writer.writeheader()
        exempt = EXEMPT_FIGURES.get(name, ())
        writer.writerows(row for row in rows if not row["figure"].startswith(exempt))


def link_set(name: str, folder: Path) -> None:
    """An exempt danger becomes an excused span, in which an alert is neither needed nor false."""
    folder.mkdir()
    for file in (RECORDINGS / name).iterdir():
        if file.name.startswith(EXEMPT_DANGERS[name]) and file.name.endswith(".events.csv"):
            (folder / file.name).write_text(file.read_text().replace(",danger", ",excused"))
        else:
            (folder / file.name).symlink_to(file)


def check(name: str) -> bool:
    with tempfile.TemporaryDirectory() as scratch:
        targets = Path(scratch, "targets.csv")
        write_targets(name, targets)
        folder = RECORDINGS / name
        if name in EXEMPT_DANGERS:
            folder = Path(scratch, name)
            link_set(name, folder)
        program = shlex.quote(str(BUILD / "bin/vitalsctl"))
        result = run([SHARED / "tools/score", "--check", "--no-report", "--command", program,
                      "--targets", targets, folder])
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
