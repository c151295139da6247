#!/usr/bin/python3 -B
"""Checks the confidence of rates and the irregular flag on recordings that no network has seen.

It prints the tables of docs/accuracy.md and draws docs/reliability.svg.
usage: tests/bench/reliability.py
"""

import csv
import functools
import io
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

sys.path.append(str(Path(__file__).resolve().parents[1] / "training"))
from places import BUILD, OPEN_SETS, RECORDINGS, ROOT  # noqa: E402

Numbers = NDArray[np.float64]
Row = dict[str, str]

HEART = ("heart_rate_bpm", "heart_confidence", 5)
BREATH = ("respiration_rate_bpm", "respiration_confidence", 2)
CURVES = {
    "Heart, real PPG at rest": (HEART, ["ppg-icu", "ppg-theatre", "ppg-hard", "ppg-mimic"]),
    "Heart, real PPG in exercise": (HEART, ["ppg-motion"]),
    "Heart, real radars": (HEART, ["chest-ecg", "doppler-ecg"]),
    "Heart, simulated radars": (HEART, ["uwb-scenes", "doppler-scenes", "uwb-ward"]),
    "Heart, real cameras": (HEART, ["camera-human", "camera-macaque"]),
    "Breathing, real radars": (BREATH, ["uwb-real", "doppler-real", "doppler-sleep"]),
    "Breathing, real PPG": (BREATH, ["ppg-icu", "ppg-theatre"]),
}
WITH_BEATS = {"PPG": ["ppg-icu", "ppg-theatre", "ppg-hard", "ppg-mimic"], "Radar": ["chest-ecg"]}
EDGES = [0, 0.3, 0.5, 0.7, 0.85, 0.95, 1.01]
LEAST_IN_A_POINT = 20


def table(path: Path) -> list[Row]:
    return list(csv.DictReader(path.open())) if path.exists() else []


@dataclass
class Recording:
    readings: list[Row]
    truth: list[Row]
    beats_s: Numbers


@functools.cache
def left_out(name: str) -> list[Recording]:
    folder = RECORDINGS / name
    rows = table(folder / "manifest.csv")
    recordings = []
    for row in rows[1::2] if name in OPEN_SETS else rows:
        options = [word for word in shlex.split(row["args"]) if word != "--alerts"]
        output = subprocess.run([BUILD / "bin/vitalsctl", "analyze", row["file"], *options, "--set",
                                 "min_confidence=0", "--format", "csv"], cwd=folder, check=True,
                                capture_output=True, text=True).stdout
        beats = [float(*beat.values()) for beat in table(folder / f"{row['id']}.beats.csv")]
        recordings.append(Recording(list(csv.DictReader(io.StringIO(output))),
                                    table(folder / f"{row['id']}.truth.csv"), np.array(beats)))
    return recordings


def verdicts(recordings: list[Recording], column: str, confidence: str, within: float) -> Numbers:
    """For each window of truth: the confidence of one reading near its end, and its error."""
    found = []
    for recording in recordings:
        at = {round(float(reading["t_s"])): reading for reading in recording.readings}
        for window in (window for window in recording.truth if window[column]):
            start_s, end_s = float(window["t_start_s"]), float(window["t_end_s"])
            reading = at.get(round(end_s - (end_s - start_s) / 6), {})
            found.append((float(reading[confidence]),
                          abs(float(reading[column]) - float(window[column])) / within)
                         if reading.get(column) else (-1, np.inf))
    return np.array(found)


def is_irregular(beats_s: Numbers, now_s: float) -> bool | None:
    """The flag's own rule, on the reference beats. None near its threshold or with too few."""
    intervals_s = np.diff(beats_s[(beats_s > now_s - 61) & (beats_s < now_s - 1)][-32:])
    large = np.abs(np.diff(intervals_s)) > 0.15 * (intervals_s[1:] + intervals_s[:-1]) / 2
    if len(large) < 10:
        return None
    return bool(large.mean() >= 0.25) if not 0.17 <= large.mean() < 0.25 else None


def print_flags(sensor: str, recordings: list[Recording]) -> None:
    pairs = [(is_irregular(recording.beats_s, float(reading["t_s"])), reading["irregular_pulse"])
             for recording in recordings for reading in recording.readings]
    for truth, words in (True, "irregular"), (False, "regular"):
        flags = [flag for reference, flag in pairs if reference is truth]
        shares = (f"{100 * flags.count(flag) / max(len(flags), 1):.1f}" for flag in ("1", "0", ""))
        print(f"| {sensor} | {words} | {len(flags):,} | {' | '.join(shares)} |")


def trade(error: Numbers, is_shown: NDArray[np.bool_]) -> str:
    wrong = np.sum(error[is_shown] > 2) / max(is_shown.sum(), 1)
    return f"{100 * is_shown.mean():.0f} and {100 * wrong:.1f}"


def main() -> None:
    sets = {name: left_out(name) for _, names in CURVES.values() for name in names}
    plt.rcParams.update({"svg.hashsalt": "vitalsd", "svg.fonttype": "none"})
    figure, axes = plt.subplots(figsize=(7, 5.5))
    axes.plot([0, 100], [0, 100], color="0.6", linestyle=":", label="Perfect")
    print("| Rate | Windows | Right at 0.85 to 0.95 | Shown and wrong from 0.5 | 0.75 | 0.9 |")
    for label, (rate, names) in CURVES.items():
        confidence, error = verdicts(sum((sets[name] for name in names), []), *rate).T
        bins = [(confidence >= low) & (confidence < high) for low, high in zip(EDGES, EDGES[1:])]
        points = [(100 * confidence[inside].mean(), 100 * np.mean(error[inside] <= 1))
                  for inside in bins if inside.sum() >= LEAST_IN_A_POINT]
        axes.plot(*zip(*points), "o--" if rate == BREATH else "o-", label=label)
        trades = (trade(error, confidence >= least) for least in (0.5, 0.75, 0.9))
        print(f"| {label} | {len(error):,} | {np.sum(error[bins[-2]] <= 1)} of {bins[-2].sum()} | "
              f"{' | '.join(trades)} |")
    axes.set(xlabel="Confidence, %", ylabel="Readings that were right, %", xlim=(0, 102),
             ylim=(0, 102))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right", fontsize=9)
    figure.savefig(ROOT / "docs/reliability.svg", metadata={"Date": None, "Creator": None},
                   bbox_inches="tight")

    print("\n| Sensor | By the ECG | Seconds | Irregular | Regular | Cannot tell |")
    for sensor, names in WITH_BEATS.items():
        print_flags(sensor, sum((sets[name] for name in names), []))


if __name__ == "__main__":
    main()
