#!/usr/bin/python3
"""Times the graphs beside the UWB paper's method in SciPy, and checks the targets."""

import csv
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads would count against the baseline

import numpy as np  # noqa: E402
from scipy import signal  # noqa: E402

BENCHMARK = Path(__file__).resolve().parents[2] / "build/tests/bin/speed_benchmark"
BINS = 56
DIRECT_PATH_BINS = 10
WINDOW_S = 15
BASELINE_S = 600
BREATH_HZ = np.arange(0.1, 0.8, 0.005)
HEART_HZ = np.linspace(0.7, 2.0, 390)  # with the breath's, 530 frequencies


def strongest_hz(times_s, values, grid_hz):
    return grid_hz[signal.lombscargle(times_s, values, 2 * np.pi * grid_hz).argmax()]


def paper_method(times_s, frames):
    """The breathing and heart rates of each second, in hertz."""
    rate_hz = (len(times_s) - 1) / (times_s[-1] - times_s[0])
    band = signal.butter(4, HEART_HZ[[0, -1]], "bandpass", fs=rate_hz, output="sos")
    for now_s in range(WINDOW_S, BASELINE_S):
        first, last = np.searchsorted(times_s, [now_s - WINDOW_S, now_s])
        t, window = times_s[first:last], frames[first:last]
        chest = window[:, np.ptp(window, axis=0).argmax()]
        chest = chest - chest.mean()
        breath_hz = strongest_hz(t, chest, BREATH_HZ)
        angles = 2 * np.pi * breath_hz * np.outer(t, [1, 2, 3])
        harmonics = np.hstack([np.cos(angles), np.sin(angles)])
        rest = chest - harmonics @ np.linalg.lstsq(harmonics, chest, rcond=None)[0]
        yield breath_hz, strongest_hz(t, signal.sosfiltfilt(band, rest), HEART_HZ)


def baseline_speed(frames_file):
    rows = np.fromfile(frames_file, np.float32).reshape(-1, 1 + 2 * BINS).astype(float)
    speeds = []
    for _ in range(3):
        start = time.process_time()
        rates = list(paper_method(rows[:, 0], rows[:, 1 + 2 * DIRECT_PATH_BINS:]))
        speeds.append(len(rates) / (time.process_time() - start))
    return statistics.median(speeds)


def main():
    with tempfile.NamedTemporaryFile() as frames:
        table = subprocess.check_output([BENCHMARK, "--save-radar-frames", frames.name], text=True)
        baseline = baseline_speed(frames.name)
    targets = {"uwb-paper": 100 * baseline, "uwb": 14 * baseline, "ppg": 3600 / 0.05, "sonar": 300}
    print(f"{'':10} {'x real time':>12} {'CPU s an hour':>14} {'target':>8}")
    print(f"{'SciPy':10} {baseline:12.0f} {3600 / baseline:14.3f}")
    missed = False
    for row in csv.DictReader(table.splitlines()):
        speed, target = float(row["times_real_time"]), targets.get(row["graph"])
        # A graph that gives no rates has skipped its work.
        worked = int(row["seconds_with_rate"]) > 0.75 * int(row["signal_s"])
        met = worked and speed >= (target or 0)
        missed |= not met
        shown = f"{target:8.0f}" if target else " " * 8
        verdict = "" if met else "MISSED"
        print(f"{row['graph']:10} {speed:12.0f} {3600 / speed:14.3f} {shown} {verdict}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
