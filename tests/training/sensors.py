"""What training needs to know of each kind of sensor."""

from dataclasses import dataclass
from typing import Callable, Iterator

import numpy as np

from chance import Chance, Signal
from chests import random_chest_clip
from clips import Clip
from faces import random_face
from fingers import paired_or_slow_finger, random_finger
from patients import random_patient


@dataclass
class Sensor:
    name: str
    random_clip: Callable[[Chance, float], Clip]
    # The right rate is the mean over this long, up to a moment that a reading can already know of.
    over_s: float
    irregular_over_s: float
    follows_within_s: float
    clip_s: float = 70

    def clips(self, seed: int, count: int, duration_s: float) -> Iterator[Clip]:
        return (self.random_clip(Chance(seed, number), duration_s) for number in range(count))

    def truth_bpm(self, clip: Clip, times_s: Signal) -> Signal:
        over_s = min(max(clip.heart.steady_over_s(), self.over_s), self.irregular_over_s)
        return clip.heart.rate_bpm(np.asarray(times_s) - 0.5, over_s, self.follows_within_s)


def _any_finger(chance: Chance, duration_s: float) -> Clip:
    if chance.happens(0.16):
        return random_patient(chance, duration_s)
    return (paired_or_slow_finger if chance.happens(0.08) else random_finger)(chance, duration_s)


def _paired_finger(chance: Chance, duration_s: float) -> Clip:
    return (random_patient if chance.happens(0.1) else paired_or_slow_finger)(chance, duration_s)


FINGER = Sensor("finger", _any_finger, 7, 24, 4)
PAIRED_FINGER = Sensor("finger", _paired_finger, 9, 9, 4, 18)
CHEST = Sensor("chest", random_chest_clip, 17, 17, 8)
SKIN = Sensor("skin", random_face, 10, 10, 6)
