"""Trains the network of pipeline/stages/ppg/beat_network.h."""

import numpy as np
import torch
from torch import Tensor, nn

from learning import fit, resumed
from sensors import FINGER
from taps import tapped

RATE_HZ = 50
ROW_SAMPLES = 5
ROW_WIDTH = 12
CHANNELS = 32
DILATIONS = [1, 2, 4, 8, 16, 24, 3]
SAMPLES_JUDGED = 32  # at each row, up to LEAD_SAMPLES before its end
LEAD_SAMPLES = 10
CLIP_ROWS = 400


def _with_earlier(rows: Tensor, dilation: int) -> Tensor:
    padded = nn.functional.pad(rows, (0, 0, 2 * dilation, 0))
    return torch.cat([padded[:, :-2 * dilation], padded[:, dilation:-dilation], rows], 2)


class BeatNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.front = nn.ModuleList([nn.Linear(3 * ROW_WIDTH, 2 * CHANNELS),
                                    nn.Linear(2 * CHANNELS, CHANNELS)])
        self.blocks = nn.ModuleList(
            nn.ModuleList([nn.Linear(3 * CHANNELS, CHANNELS), nn.Linear(CHANNELS, CHANNELS)])
            for _ in DILATIONS)
        self.head = nn.ModuleList([nn.Linear(CHANNELS, 2 * CHANNELS),
                                   nn.Linear(2 * CHANNELS, SAMPLES_JUDGED)])
        nn.init.constant_(self.head[1].bias, -3.5)

    def forward(self, rows: Tensor) -> Tensor:
        state = self.front[1](self.front[0](_with_earlier(rows, 1)).relu())
        for (gather, spread), dilation in zip(self.blocks, DILATIONS):
            state = state + spread(gather(_with_earlier(state, dilation)).relu())
        return self.head[1](self.head[0](state).relu())


def examples(seed: int, count: int) -> tuple[Tensor, Tensor]:
    """The rows of clips, and for each sample the share of a beat that falls to it."""
    inputs = torch.zeros(count, CLIP_ROWS, ROW_WIDTH, dtype=torch.half)
    beats = torch.zeros(count, CLIP_ROWS * ROW_SAMPLES, dtype=torch.half)
    kept = 0
    duration_s = CLIP_ROWS * ROW_SAMPLES / RATE_HZ + 2
    for clip, (frames,) in tapped(FINGER.clips(seed, count, duration_s), "beats.slopes"):
        rows = np.concatenate([[], *(values for _, values in frames)]).reshape(-1, ROW_WIDTH)
        if len(rows) < CLIP_ROWS:
            continue  # a flat stretch made the stage start again
        places = (clip.heart.times_s - frames[0][0]) * RATE_HZ - 0.5
        near = np.rint(places)[:, None] + np.arange(-4, 5)
        shares = np.exp(-0.5 * (near - places[:, None]) ** 2) / np.sqrt(2 * np.pi)
        inside = (near >= 0) & (near < beats.shape[1])
        inputs[kept] = torch.tensor(rows[:CLIP_ROWS])
        beats[kept] = torch.tensor(np.bincount(near[inside].astype(int), shares[inside],
                                               beats.shape[1]))
        kept += 1
    return inputs[:kept], beats[:kept]


def loss_of(network: BeatNetwork, inputs: Tensor, beats: Tensor) -> Tensor:
    first = SAMPLES_JUDGED + LEAD_SAMPLES - ROW_SAMPLES
    wanted = nn.functional.pad(beats.float(), (first, 0)).unfold(1, SAMPLES_JUDGED, ROW_SAMPLES)
    # The oldest samples get their last verdict, so they matter most.
    weights = torch.where(torch.arange(SAMPLES_JUDGED) < ROW_SAMPLES, 40.0, 5.0)
    return nn.functional.binary_cross_entropy_with_logits(network(inputs.float()),
                                                          wanted[:, :CLIP_ROWS], weights)


def train_beat_network(seed: int, clips: int, steps: int) -> BeatNetwork:
    inputs, beats = examples(seed, clips)
    network = resumed(BeatNetwork(), "beats")

    def loss_of_a_batch() -> Tensor:
        chosen = torch.randint(len(inputs), (16,))
        return loss_of(network, inputs[chosen], beats[chosen])

    fit(network, loss_of_a_batch, steps)
    print(f"  loss on other clips {loss_of(network, *examples(0, 1000)):.4f}")
    return network
