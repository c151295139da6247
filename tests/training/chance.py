"""Random numbers and random signals for the simulated clips."""

import math
from typing import Sequence, TypeVar

import numpy as np
from numpy.typing import NDArray

Signal = NDArray[np.float64]
Choice = TypeVar("Choice")


class Chance(np.random.Generator):
    def __init__(self, *seed: int) -> None:
        super().__init__(np.random.PCG64(seed))

    def happens(self, chance: float) -> bool:
        return self.random() < chance

    def spread(self, low: float, high: float) -> float:
        """Each factor of two between the bounds is as likely as any other."""
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def one_of(self, choices: Sequence[Choice]) -> Choice:
        return choices[int(self.integers(len(choices)))]

    def sign(self) -> float:
        return self.one_of([-1.0, 1.0])

    def noise(self, times_s: Signal, low_hz: float, high_hz: float, order: float = 2) -> Signal:
        """Noise in a band, with a power of 1."""
        size = 1 << len(times_s).bit_length()
        hz = np.fft.rfftfreq(size, times_s[1] - times_s[0]) + 1e-9
        gain = ((1 + (low_hz / hz) ** 4) * (1 + (hz / high_hz) ** (2 * order))) ** -0.5
        gain[0] = 0
        bins = gain * (self.normal(size=len(hz)) + 1j * self.normal(size=len(hz)))
        wave: Signal = np.fft.irfft(bins)[:len(times_s)]
        return wave / wave.std()

    def wander(self, times_s: Signal, every_s: float) -> Signal:
        """Joins up a new normal value every so often."""
        knots_s = np.arange(times_s[0] - self.uniform(0, every_s), times_s[-1] + every_s, every_s)
        return np.interp(times_s, knots_s, self.normal(size=len(knots_s)))

    def spell(self, times_s: Signal, shortest_s: float, longest_s: float) -> Signal:
        """Is 1 for a while and 0 otherwise, with soft edges."""
        half_s = self.spread(shortest_s, longest_s) / 2
        inside_s = half_s - np.abs(times_s - self.uniform(times_s[0], times_s[-1]))
        return np.clip(inside_s / min(half_s, self.spread(0.1, 3)), 0, 1)

    def rhythm(self, times_s: Signal, hz: float, unsteadiness: float) -> Signal:
        """The phase, in radians, of a rhythm whose rate wavers by this share."""
        wavering = self.wander(times_s, 1.5 / hz) + self.wander(times_s, 12)
        steps = hz * np.exp(unsteadiness * wavering) * (times_s[1] - times_s[0])
        return 2 * np.pi * (np.cumsum(steps) + self.random())
