#!/usr/bin/python3 -B
"""Fits the weights that tell a hypopnea, and prints how they do on each night when it is left out.

It needs a build and the reference recordings, and writes hypopnea_weights.h.
"""

import csv
import io
import json
import subprocess
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from places import BUILD, RECORDINGS, ROOT

Array = NDArray[np.float64]
NIGHTS = RECORDINGS / "belt-nights"
HEADER = ROOT / "pipeline/beds/episodes/hypopnea_weights.h"
# The log odds from which a span is an event. Here a little fewer are found than were scored.
THRESHOLD = -0.6
LEAST_GAP_S = 3


@dataclass
class Night:
    spans: Array  # start and end, in the order of their ends
    plain_scores: Array
    signs: Array
    scored: Array
    study_sleep_h: float
    sleep: Array  # the spans of the product's estimate
    apneas: Array

    def is_asleep(self, spans: Array) -> NDArray[np.bool_]:
        return np.asarray((overlaps(spans, self.sleep) > 0).any(axis=1))


def overlaps(some: Array, others: Array) -> Array:
    """Of each pair: the share of their joint span that they have in common."""
    starts, ends = some[:, :1], some[:, 1:]
    return np.asarray((np.minimum(ends, others[:, 1]) - np.maximum(starts, others[:, 0]))
                      / (np.maximum(ends, others[:, 1]) - np.minimum(starts, others[:, 0])))


def output_of(*command: object) -> str:
    return subprocess.check_output([str(word) for word in command], cwd=NIGHTS, text=True)


def read_night(name: str, has_oximeter: bool) -> Night:
    spo2 = [f"{name}.spo2.csv"] if has_oximeter else []
    rows = np.loadtxt(io.StringIO(
        output_of(BUILD / "tests/bin/shallow_spans", "chest", 10, f"{name}.csv", *spo2)))
    rows = rows[rows[:, 3] == has_oximeter]
    episodes = json.loads(output_of(BUILD / "bin/vitalsctl", "report", f"{name}.csv", "--kind",
                                    "chest", "--rate", 10, "--json"))["episodes"]
    with (NIGHTS / f"{name}.events.csv").open() as file:
        study = list(csv.DictReader(file))

    def spans(items: list[dict[str, str]]) -> Array:
        return np.array([[item["start_s"], item["end_s"]] for item in items], float).reshape(-1, 2)

    wake = spans([event for event in study if event["state"] == "wake"])
    return Night(rows[:, :2], np.where(rows[:, 4], 1 - rows[:, 2], -np.inf), rows[:, 5:],
                 spans([event for event in study if event["state"] != "wake"]),
                 (spans(episodes).max() - np.diff(wake).sum()) / 3600,
                 spans([each for each in episodes if each["kind"] == "asleep"]),
                 spans([each for each in episodes if each["kind"] == "apnea"]))


def fit(nights: list[Night]) -> Array:
    """A logistic regression, on the spans that clearly are a scored event or clearly are none."""
    signs, truths = [], []
    for night in nights:
        best = overlaps(night.spans, night.scored).max(axis=1)
        is_clear = night.is_asleep(night.spans) & ((best > 0.6) | (best < 0.3))
        signs.append(night.signs[is_clear])
        truths.append(best[is_clear] > 0.6)
    x, y = np.vstack(signs), np.concatenate(truths)
    weights = np.zeros(x.shape[1])
    for _ in range(25):
        chance = 1 / (1 + np.exp(-x @ weights))
        curvature = (x.T * chance * (1 - chance)) @ x + np.eye(len(weights))
        weights += np.linalg.solve(curvature, x.T @ (y - chance) - weights)
    weights[0] -= THRESHOLD
    return weights


def counted_events(night: Night, weights: Array) -> Array:
    """As HypopneaChoice and the report choose them."""
    scores = np.maximum(night.signs @ weights, night.plain_scores)
    chosen: list[int] = []
    for i in np.flatnonzero(scores > 0):
        follows = [night.spans[i, 0] >= night.spans[k, 1] + LEAST_GAP_S for k in chosen[-2:]]
        if all(follows):
            chosen.append(i)
        elif all(follows[:-1]) and scores[i] > scores[chosen[-1]]:
            chosen[-1] = i
    hypopneas = night.spans[chosen]
    events = np.vstack([night.apneas,
                        hypopneas[~(overlaps(hypopneas, night.apneas) > 0).any(axis=1)]])
    return np.asarray(events[night.is_asleep(events)])


def print_left_out(nights: dict[str, Night]) -> None:
    totals = np.zeros(4)
    for name, night in nights.items():
        others = [other for other in nights.values() if other is not night]
        events = counted_events(night, fit(others))
        shared = overlaps(night.scored, events)
        matched = len(set(shared.argmax(axis=1)[shared.max(axis=1) >= 0.3]))
        index = 3600 * len(events) / np.diff(night.sleep).sum()
        study_index = len(night.scored) / night.study_sleep_h
        print(f"  {name}: {matched} of {len(night.scored)} found, among {len(events)};"
              f" {index:.1f} an hour, against {study_index:.1f}")
        totals += matched, len(night.scored), len(events), abs(index - study_index)
    print(f"  {100 * totals[0] / totals[1]:.0f} % found, {100 * totals[0] / totals[2]:.0f} % true,"
          f" index off by {totals[3] / len(nights):.1f}")


def main() -> None:
    with (NIGHTS / "manifest.csv").open() as file:
        names = [row["id"] for row in csv.DictReader(file)]
    lines = ""
    for has_oximeter in (True, False):
        case = "with" if has_oximeter else "without"
        nights = {name: read_night(name, has_oximeter) for name in names}
        print(f"Each night left out, {case} the oximeter:")
        print_left_out(nights)
        weights = ", ".join(f"{weight:.2f}" for weight in fit(list(nights.values())))
        lines += (f"inline constexpr ShallowSpan::Signs hypopnea_weights_{case}_oximeter{{\n"
                  f"    {weights}}};\n")
    HEADER.write_text('#pragma once\n\n#include "pipeline/beds/episodes/shallow_spans.h"\n\n'
                      "// Written by tests/training/hypopneas.py.\nnamespace vitals {\n\n"
                      f"// clang-format off\n{lines}// clang-format on\n\n"
                      "}  // namespace vitals\n")


if __name__ == "__main__":
    main()
