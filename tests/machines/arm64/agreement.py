#!/usr/bin/python3 -B
"""Runs the reference recordings through vitalsctl for x86-64 and for arm64, and compares them.

The scoring tool gives up on a slow program, so it is first run natively to learn its commands.
Those are then run under the emulator, and the tool is run again on their saved outputs.
usage: agreement.py [SET...]
"""

import csv
import hashlib
import json
import os
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import zip_longest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
sys.path.append(str(ROOT / ".ci"))

import scores  # noqa: E402

# The share of seconds that may differ by more than the tolerance, or in whether a rate is shown.
RATE_TOLERANCE_BPM = 0.5
MOST_DIFFERING_RATES = 1e-3
RATES = ("heart_rate_bpm", "respiration_rate_bpm")
# These may differ in no second at all.
VERDICTS = ("present", "apnea", "physiological_alert", "technical_alert")


def stem_of(folder, arguments):
    return Path(folder, hashlib.sha256(repr((os.getcwd(), arguments)).encode()).hexdigest())


def record(folder, *arguments):
    stem = stem_of(folder, arguments)
    done = subprocess.run([ROOT / "build/bin/vitalsctl", *arguments], stdout=subprocess.PIPE)
    stem.with_suffix(".call").write_text(json.dumps([os.getcwd(), arguments, done.returncode]))
    stem.with_suffix(".x86").write_bytes(done.stdout)
    sys.stdout.buffer.write(done.stdout)
    return done.returncode


def replay(folder, *arguments):
    stem = stem_of(folder, arguments)
    sys.stdout.buffer.write(stem.with_suffix(".arm").read_bytes())
    return json.loads(stem.with_suffix(".call").read_text())[2]


def emulate(call):
    folder, arguments, status = json.loads(call.read_text())
    program = [*shlex.split(os.environ["VITALS_EMULATOR"]), ROOT / "build-arm64/bin/vitalsctl"]
    done = subprocess.run([*program, *arguments], cwd=folder, capture_output=True)
    assert done.returncode == status, (arguments, done.stderr)
    call.with_suffix(".arm").write_bytes(done.stdout)


def rates_differ(one, other):
    return abs(float(one) - float(other)) > RATE_TOLERANCE_BPM if one and other else one != other


def compare(call):
    counts = Counter()
    if json.loads(call.read_text())[1][0] != "analyze":
        return counts
    tables = (csv.DictReader(call.with_suffix(kind).read_text().splitlines())
              for kind in (".x86", ".arm"))
    for x86, arm in zip_longest(*tables, fillvalue={}):
        counts["seconds"] += 1
        counts["identical in every column"] += x86 == arm
        counts["with a differing verdict"] += any(x86.get(key) != arm.get(key) for key in VERDICTS)
        counts["with a differing rate"] += any(rates_differ(x86.get(key), arm.get(key))
                                               for key in RATES)
    return counts


def check(name):
    """Whether the targets hold on arm64, and the counts of seconds."""
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        scores.score(name, [__file__, "--record", folder])
        calls = list(Path(folder).glob("*.call"))
        list(pool.map(emulate, calls))
        result = scores.score(name, [__file__, "--replay", folder])
        counts = sum(map(compare, calls), Counter())
    print(f"{result.stdout}  {dict(counts)}", flush=True)
    return result.returncode == 0, counts


def main(*arguments):
    if arguments and arguments[0] in ("--record", "--replay"):
        return (record if arguments[0] == "--record" else replay)(*arguments[1:])
    if not scores.RECORDINGS.is_dir():
        return f"There are no recordings in {scores.RECORDINGS}; set VITALS_REFERENCE_DATA."
    held, counts = zip(*map(check, arguments or scores.SETS))
    total = sum(counts, Counter())
    agrees = (total["seconds"] > 0 and total["with a differing verdict"] == 0
              and total["with a differing rate"] <= MOST_DIFFERING_RATES * total["seconds"])
    print(f"In all: {dict(total)}\nThe readings {'agree' if agrees else 'DO NOT AGREE'}.")
    return int(not (agrees and all(held)))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
