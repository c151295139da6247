"""Trains the networks in pipeline/stages/learned, and builds them in.

The beat network and the rate networks go on from the weights that they have, on new clips. The
others start afresh. The finger's networks need the reference recordings (see places.py). All of
them take about an hour and a half on one core. Run it through train.sh, which installs and builds.
usage: tests/training/train.sh [NETWORK...]
"""

import subprocess
import sys
import zlib
from typing import Callable

import torch
from torch import nn

from beat_network import train_beat_network
from confidence import examples, train_confidence, train_paired_beats
from learning import write_weights
from places import BUILD, WEIGHTS
from rate_network import train_rate_network
from sensors import CHEST, FINGER, PAIRED_FINGER, SKIN, Sensor

Training = Callable[[int], nn.Module]  # from the seed of its clips


def rates(sensor: Sensor, clips: int, steps: int) -> Training:
    return lambda seed: train_rate_network(sensor, seed, clips, steps)


def confidence(sensor: Sensor, stage: str, clips: int, decay: float) -> Training:
    return lambda seed: train_confidence(examples(sensor, f"{stage}.signs", seed, clips), decay)


# Each is trained on what those before it give, and on clips that they have not seen.
NETWORKS: dict[str, Training] = {
    "beats": lambda seed: train_beat_network(seed, 45_000, 30_000),
    "paired_beats":
        lambda seed: train_paired_beats(examples(PAIRED_FINGER, "beats.cycle", seed, 40_000)),
    "finger_count_confidence": confidence(FINGER, "beats", 14_000, 2e-4),
    "finger_rates": rates(FINGER, 16_000, 14_000),
    "finger_rate_confidence": confidence(FINGER, "heart", 18_000, 2e-4),
    "chest_rates": rates(CHEST, 8000, 12_000),
    "chest_count_confidence": confidence(CHEST, "beats", 4500, 4e-4),
    "chest_rate_confidence": confidence(CHEST, "heart", 5500, 4e-4),
    "skin_rates": rates(SKIN, 8000, 12_000),
    "skin_rate_confidence": confidence(SKIN, "heart", 5000, 4e-4),
}


def build(target: str) -> None:
    subprocess.run(["cmake", "--build", BUILD, "--target", target], check=True,
                   stdout=subprocess.DEVNULL)


def main() -> None:
    names = sys.argv[1:] or list(NETWORKS)
    if unknown := set(names) - set(NETWORKS):
        sys.exit(f"There is no network {unknown.pop()}; choose from {', '.join(NETWORKS)}.")
    torch.set_num_threads(1)
    for name in (name for name in NETWORKS if name in names):
        # So each round has new clips, and yet can be repeated.
        seed = zlib.crc32((WEIGHTS / f"{name}.inc").read_bytes())
        print(f"{name}, on the clips of seed {seed}", flush=True)
        build("tap_clips")
        torch.manual_seed(seed)
        write_weights(NETWORKS[name](seed), name)
    build("vitalsctl")


if __name__ == "__main__":
    main()
