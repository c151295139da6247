"""Trains the networks that turn a rate's signs into the chance that it is right."""

import numpy as np
import torch
from torch import Tensor, nn

from learning import fit
from sensors import Sensor
from taps import tapped

Examples = tuple[Tensor, Tensor]
PARTS = 4
UNITS = 16


def examples(sensor: Sensor, edge: str, seed: int, clips: int) -> Examples:
    """The signs of each second, and whether its rate was right."""
    signs, rights = [], []
    for clip, (frames,) in tapped(sensor.clips(seed, clips, sensor.clip_s), edge):
        if frames:
            times_s, values = (np.array(each) for each in zip(*frames))
            bpm = values[:, 0]
            # Five beats would be a quarter of the slowest pulse.
            tolerance_bpm = np.maximum(0.045 * bpm, np.minimum(5, 0.15 * bpm))
            signs.append(values[:, 1:])
            rights.append(np.abs(bpm - sensor.truth_bpm(clip, times_s)) <= tolerance_bpm)
    return torch.tensor(np.concatenate(signs)), torch.tensor(np.concatenate(rights)).float()


def _loss(network: nn.Module, data: Examples, count: int, blur: float = 0) -> Tensor:
    signs, rights = data
    chosen = torch.randint(len(signs), (count,))
    log_odds = network(signs[chosen] + blur * torch.randn(count, signs.shape[1]))[:, 0]
    return nn.functional.binary_cross_entropy_with_logits(log_odds, rights[chosen])


def _network(signs: int, units: int) -> nn.Sequential:
    return nn.Sequential(nn.Linear(signs, units), nn.ReLU(), nn.Linear(units, 1))


def _train_one(data: Examples, decay: float) -> nn.Sequential:
    steps = 4000
    network = _network(data[0].shape[1], UNITS)
    adam = torch.optim.Adam(network.parameters(), weight_decay=decay)
    for step in range(steps):
        adam.param_groups[0]["lr"] = 0.02 * (1 - step / steps)
        adam.zero_grad()
        _loss(network, data, 1024).backward()
        adam.step()
    return network


def train_confidence(data: Examples, decay: float) -> nn.Module:
    """The seconds of a clip say much the same, so without `decay` it would learn the clips.

    Networks that fit equally well differ widely on signs that are rare, so this is their mean.
    """
    parts = [_train_one(data, decay).state_dict() for _ in range(PARTS)]
    mean = _network(data[0].shape[1], PARTS * UNITS)
    mean.load_state_dict({"0.weight": torch.cat([part["0.weight"] for part in parts]),
                          "0.bias": torch.cat([part["0.bias"] for part in parts]),
                          "2.weight": torch.cat([part["2.weight"] for part in parts], 1) / PARTS,
                          "2.bias": sum(part["2.bias"] for part in parts) / PARTS})
    return mean


def train_paired_beats(data: Examples) -> nn.Module:
    """Its signs are the shape of a cycle, and the rate if that holds two beats."""
    network = nn.Sequential(nn.Linear(data[0].shape[1], 32), nn.ReLU(), nn.Linear(32, 32),
                            nn.ReLU(), nn.Linear(32, 1))
    fit(network, lambda: _loss(network, data, 512, blur=0.03), 2000)
    return network
