#!/usr/bin/python3
"""Fits how `breath_counter` picks the breath among a chest's rhythms, and how sure it is.

It uses simulated chests only, and rewrites pipeline/stages/breathing/breath_weights.h. Run it
whenever a measure of breath_rhythms.h changes, after building breath_measures and ward_rooms.
"""

import argparse
import csv
import io
import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import breath_model as model
from breath_model import Array, Seconds
from breath_signals import random_recording

ROOT = Path(__file__).resolve().parents[2]
WEIGHTS = ROOT / "pipeline/stages/breathing/breath_weights.h"
CHESTS = 1500
FAST_CHESTS = range(2000, 2120)  # too few of the others are, and those often read as motion
RESTLESS_CHESTS = range(3000, 3200)
CHESTS_LEFT_OUT = range(5000, 5200)
ROOM_SEED = 11
FITTED_EVERY_S = 5  # neighbouring seconds say much the same

Measured = tuple[Array, dict[int, float]]  # the rows of breath_measures, and the truth by second


def measure(programs: Path, file: Path, options: list[str]) -> Array:
    text = subprocess.check_output([programs / "breath_measures", file, *options], text=True)
    return np.loadtxt(io.StringIO(text), ndmin=2) if text else np.zeros((0, 0))


def random_chests(programs: Path, folder: Path, seeds: range) -> Iterator[Measured]:
    for seed in seeds:
        recording = random_recording(seed, seed in FAST_CHESTS, seed in RESTLESS_CHESTS)
        samples = np.column_stack(list(recording.columns.values()))
        row = ",".join(["%.6g"] * samples.shape[1]) + "\n"
        file = folder / "chest.csv"
        file.write_text(",".join(recording.columns) + "\n" + row * len(samples) % (*samples.flat,))
        yield (measure(programs, file, recording.options),
               {second: bpm for second, bpm in recording.truth_bpm.items()
                if second % FITTED_EVERY_S == 0})


def read_table(file: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(file.read_text().splitlines()))


def steady_truth(file: Path) -> dict[int, float]:
    """A room's truth is a mean over 30 s, which is not the rate to show just after a change."""
    ends = {round(float(row["t_end_s"])): float(row["respiration_rate_bpm"])
            for row in read_table(file) if row["respiration_rate_bpm"]}
    return {end_s - 2: bpm for end_s, bpm in ends.items()
            if all(abs(ends.get(end_s + step_s, bpm) / bpm - 1) < 0.1 for step_s in (-10, 10))}


def ward_rooms(programs: Path, folder: Path) -> Iterator[Measured]:
    for kind in ("uwb", "sonar", "doppler"):
        rooms = folder / kind
        if not (rooms / "manifest.csv").exists():
            subprocess.check_call(
                [programs / "ward_rooms", rooms, "--kind", kind, "--seed", str(ROOM_SEED)])
        for room in read_table(rooms / "manifest.csv"):
            yield (measure(programs, rooms / room["file"], shlex.split(room["args"])),
                   steady_truth(rooms / f"{room['id']}.truth.csv"))


def joined(recordings: list[Measured]) -> Seconds:
    apart_s = 10_000
    rows = np.vstack([found for found, _ in recordings if found.size])
    starts_s = apart_s * np.arange(len(recordings))
    times_s, second = np.unique(
        rows[:, 0] + np.repeat(starts_s, [len(found) for found, _ in recordings]),
        return_inverse=True)
    truth_bpm = [recordings[int(time_s // apart_s)][1].get(int(time_s % apart_s), 0)
                 for time_s in times_s]
    return Seconds(second, rows[:, 1], rows[:, 2:-model.SPREADS], rows[:, -model.SPREADS:],
                   np.array(truth_bpm), times_s)


def known_part(seconds: Seconds, units: Array, score: Array) -> tuple[Seconds, Array]:
    """The seconds with a truth, and their memory, which is also of the seconds between."""
    is_known = seconds.truth_bpm > 0
    inputs = model.memory_inputs(seconds, units, score)
    return seconds.only(is_known), inputs[is_known[seconds.second]]


def write_weights(units: Array, others: dict[str, Array]) -> None:
    def listed(weights: Array) -> str:
        return "{" + ", ".join(f"{weight:.4f}" for weight in weights) + "}"

    lines = ["#pragma once", "", "#include <array>", "",
             "// Written by tests/training/breath_confidence.py. Each row ends with its offset.",
             "namespace vitals::breath_weights {", "", "// NOLINTBEGIN(modernize-use-std-numbers)",
             f"inline constexpr std::array<std::array<double, {units.shape[1]}>, {len(units)}>",
             "units{{" + ", ".join(map(listed, units)) + "}};"]
    lines += [f"inline constexpr std::array {name}{listed(row)};" for name, row in others.items()]
    lines += ["// NOLINTEND(modernize-use-std-numbers)", "",
              "}  // namespace vitals::breath_weights", ""]
    WEIGHTS.write_text("\n".join(lines))
    subprocess.check_call(["clang-format-19", "-i", WEIGHTS])


def print_reliability(confidence: Array, error_bpm: Array) -> None:
    print("On chests left out of the fit:\nconfidence  seconds  right")
    edges = (0.3, 0.5, 0.7, 0.85, 0.95, 1)
    for low, high in zip(edges, edges[1:]):
        among = (confidence > low) & (confidence <= high)
        right = np.mean(error_bpm[among] <= model.RIGHT_WITHIN_BPM)
        print(f"{confidence[among].mean():10.2f} {among.sum():8} {right:6.2f}")


def fit(fitted: Seconds, left_out: Seconds) -> None:
    units, score = model.fit_scores(fitted.only(fitted.truth_bpm > 0))
    known, inputs = known_part(fitted, units, score)
    memory = model.fit_memory(inputs, known)
    exactness = model.fit_exactness(model.choose(known, inputs @ memory), known.truth_bpm)
    write_weights(units, {"score": score, "memory": memory, "exactness": exactness})

    known, inputs = known_part(left_out, units, score)
    choice = model.choose(known, inputs @ memory)
    print_reliability(model.confidence_in(choice, exactness), np.abs(choice.bpm - known.truth_bpm))


def simulate(programs: Path, folder: Path) -> tuple[Seconds, Seconds]:
    fitted = [*random_chests(programs, folder, range(CHESTS)), *ward_rooms(programs, folder),
              *random_chests(programs, folder, FAST_CHESTS),
              *random_chests(programs, folder, RESTLESS_CHESTS)]
    return joined(fitted), joined([*random_chests(programs, folder, CHESTS_LEFT_OUT)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programs", type=Path, default=ROOT / "build/tests/bin")
    with tempfile.TemporaryDirectory() as folder:
        fit(*simulate(parser.parse_args().programs, Path(folder)))


if __name__ == "__main__":
    main()
