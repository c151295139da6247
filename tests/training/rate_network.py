"""Trains the networks of pipeline/stages/heartbeat/rate_network.h."""

import math

import numpy as np
import torch
from torch import Tensor, nn

from learning import fit, resumed
from sensors import Sensor
from taps import tapped

LOWEST_BPM = 16
RATES_PER_OCTAVE = 56
RATES = 256
BINS = 304
HARMONIC_SHIFTS = [0, 56, 89, 112, 130, 145, 157, 168]
RIVAL_SHIFTS = [-112, -89, -56, -33, 33, 56, 89, 112]
NARROW = 8
WIDE = 32
STEPS_IN_ONE = 20  # spectra are kept as bytes


def _gathered(rows: Tensor, shifts: list[int]) -> list[Tensor]:
    margin = max(map(abs, shifts))
    padded = nn.functional.pad(rows, (0, 0, margin, margin))
    return [padded[:, margin + shift:margin + shift + RATES] for shift in shifts]


class RateNetwork(nn.Module):
    def __init__(self, measures: int) -> None:
        super().__init__()
        self.layers = nn.ModuleList(nn.Linear(*sizes) for sizes in [
            (measures, WIDE), (WIDE, NARROW), (len(HARMONIC_SHIFTS) * NARROW, WIDE), (WIDE, NARROW),
            (len(RIVAL_SHIFTS) * NARROW, WIDE), (NARROW, WIDE), (WIDE, WIDE), (WIDE, 1)])

    def forward(self, spectra: Tensor) -> Tensor:
        bins = self.layers[1](self.layers[0](spectra).relu())
        own = self.layers[2](torch.cat(_gathered(bins, HARMONIC_SHIFTS), 2)).relu()
        summary = self.layers[3](own)
        whole = (self.layers[4](torch.cat(_gathered(summary, RIVAL_SHIFTS), 2))
                 + self.layers[5](summary.max(1, keepdim=True).values) + self.layers[6](own))
        return self.layers[7](whole.relu())[:, :, 0]


def examples(sensor: Sensor, seed: int, clips: int) -> tuple[Tensor, Tensor]:
    """The spectra of every fourth second, and the true rate's place among the rates, or NaN."""
    spectra, places = [], []
    for clip, (frames,) in tapped(sensor.clips(seed, clips, 65), "harmonics.spectra"):
        frames = frames[len(places) % 4::4]
        for _, values in frames:
            spectra.append(np.clip(np.rint(values * STEPS_IN_ONE), -127, 127).astype(np.int8))
        bpm = sensor.truth_bpm(clip, np.array([time_s for time_s, _ in frames]))
        places += list(np.log2(np.maximum(bpm, 1) / LOWEST_BPM) * RATES_PER_OCTAVE)
    return (torch.from_numpy(np.stack(spectra)).view(len(places), -1, BINS),
            torch.tensor(places).float().clamp(0, RATES - 1))


def _wanted(places: Tensor) -> Tensor:
    """The chance of each rate, and then that of no heartbeat."""
    bells = torch.softmax(-0.5 * ((torch.arange(RATES) - places[:, None]) / 1.2) ** 2, 1)
    return torch.cat([bells.nan_to_num(), places.isnan()[:, None]], 1)


def train_rate_network(sensor: Sensor, seed: int, clips: int, steps: int) -> RateNetwork:
    spectra, places = examples(sensor, seed, clips)
    network = resumed(RateNetwork(spectra.shape[1]), f"{sensor.name}_rates")
    # How often each rate comes up is added here and not in use, so the network need not learn it.
    counts = torch.histc(places[~places.isnan()], 32, 0, RATES) + 10
    usualness = nn.functional.interpolate((counts / counts.mean()).log()[None, None], RATES,
                                          mode="linear")[0] - math.log(RATES)

    def loss_of_a_batch() -> Tensor:
        chosen = torch.randint(len(places), (32,))
        scores = network(spectra[chosen].transpose(1, 2) / STEPS_IN_ONE) + usualness
        return nn.functional.cross_entropy(nn.functional.pad(scores, (0, 1)),
                                           _wanted(places[chosen]))

    fit(network, loss_of_a_batch, steps)
    return network
