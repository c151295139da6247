"""Real PPG from openly licensed sets, replayed at other speeds and with simulated faults."""

import csv
import functools
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from chance import Chance, Signal
from clips import Clip
from fingers import RATES_HZ, spoiled
from hearts import Heart
from places import OPEN_SETS, RECORDINGS


@dataclass
class Patient:
    rate_hz: float
    trace: Signal
    beats_s: Signal
    unknown_s: Signal  # moments at which the reference is not to be trusted


def _at_the_finger(beats_s: Signal, trace: Signal, rate_hz: float) -> Signal:
    """Moves the ECG's beats to the steepest rise of the pulses that they make."""
    slope = np.gradient(gaussian_filter1d(trace, 0.02 * rate_hz))
    slope = np.clip(slope / np.quantile(np.abs(slope), 0.95), -2, 2)

    def slope_at(offsets_s: Signal) -> Signal:
        return np.interp((beats_s[:, None] + offsets_s) * rate_hz, np.arange(len(slope)), slope)

    delays_s = np.arange(-0.2, 1.6, 0.008)
    beats_s = beats_s + delays_s[np.argmax(slope_at(delays_s).mean(0))]
    near_s = np.arange(-0.08, 0.081, 0.004)
    return beats_s + near_s[np.argmax(slope_at(near_s) - 20 * near_s ** 2, 1)]


@functools.cache
def patients() -> list[Patient]:
    found = []
    for name in OPEN_SETS:
        folder = RECORDINGS / name
        for row in list(csv.DictReader((folder / "manifest.csv").open()))[::2]:
            words = row["args"].split()
            rate_hz = float(words[words.index("--rate") + 1])
            trace = np.loadtxt(folder / row["file"], skiprows=1)
            beats_s = np.loadtxt(folder / f"{row['id']}.beats.csv", skiprows=1)
            truth = np.genfromtxt(folder / f"{row['id']}.truth.csv", delimiter=",", skip_header=1)
            found.append(Patient(rate_hz, trace, _at_the_finger(beats_s, trace, rate_hz),
                                 truth[np.isnan(truth[:, 2]), :2].mean(1)))
    return found


def random_patient(chance: Chance, duration_s: float) -> Clip:
    while True:
        patient = chance.one_of(patients())
        speed = chance.spread(0.65, 1.8)
        start_s = chance.uniform(patient.beats_s[0], patient.beats_s[-1] - speed * duration_s)
        if not any((patient.unknown_s > start_s)
                   & (patient.unknown_s < start_s + speed * duration_s)):
            break
    times_s = np.arange(0, duration_s, 1 / chance.one_of(RATES_HZ))
    trace = np.interp((start_s + speed * times_s) * patient.rate_hz, np.arange(len(patient.trace)),
                      patient.trace)
    trace = (trace - trace.mean()) / (np.ptp(np.quantile(trace, [0.03, 0.97])) + 1e-9)
    beats_s = (patient.beats_s - start_s) / speed
    beats_s = beats_s[(beats_s > -6) & (beats_s < duration_s + 6)]
    heart = Heart(beats_s, np.ones(len(beats_s)), np.gradient(beats_s))
    if chance.happens(0.55):
        return Clip("ppg", 1 / times_s[1], trace[:, None], heart)
    return spoiled(chance, heart, trace, times_s, chance.spread(0.1, 0.5))
