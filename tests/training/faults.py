"""What goes wrong between a body and a file. Sizes are relative to a beat."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.signal import lfilter

from chance import Chance, Signal


def low_passed(trace: Signal, times_s: Signal, hz: float) -> Signal:
    kept = np.exp(-2 * np.pi * hz * (times_s[1] - times_s[0]))
    return np.asarray(lfilter([1 - kept], [1, -kept], trace - trace[0])) + trace[0]


def spikes(chance: Chance, times_s: Signal) -> Signal:
    """From a radio, a switch or the edge of each packet: regular or not, but always abrupt."""
    step_s = times_s[1] - times_s[0]
    every_s = chance.spread(0.15, 3)
    at_s = (np.arange(chance.uniform(0, every_s), times_s[-1], every_s) if chance.happens(0.6)
            else chance.uniform(0, times_s[-1], int(chance.spread(1, 60))))
    train = np.zeros(len(times_s))
    sizes = 1 + chance.spread(0.01, 0.4) * chance.normal(size=len(at_s))
    train[(at_s / step_s).astype(int)] = sizes
    # Samples that are far apart could not tell a spike with a tail from a beat.
    shape = chance.random() if step_s < 0.021 else 0
    if shape > 0.45:
        tail_s = chance.uniform(0.01, 0.1) if shape < 0.95 else every_s
        return np.asarray(lfilter([1], [1, -np.exp(-step_s / tail_s)], train)) * chance.sign()
    if shape > 0.3:
        width = np.ones(1 + int(chance.spread(0.01, 0.07) / step_s))
        return np.convolve(train, width)[:len(train)] * chance.sign()
    return train * chance.sign()


def hum(chance: Chance, times_s: Signal) -> Signal:
    """Mains light, which sampling can fold down to any rate."""
    hz = chance.spread(0.25, chance.one_of([6, 0.5 / (times_s[1] - times_s[0])]))
    phase = chance.rhythm(times_s, hz, chance.spread(0.0005, 0.04))
    # A lamp's light is the same on the way up as on the way down. Some are switched on and off.
    light = np.cos(phase)
    if chance.happens(0.3):
        light = np.abs(np.cos(phase / 2))
    elif chance.happens(0.4):
        light = np.tanh(chance.spread(1, 10) * (light + chance.uniform(-0.6, 0.6)))
    return np.asarray(light / np.ptp(light))


def steps(chance: Chance, times_s: Signal) -> Signal:
    jumps = np.zeros(len(times_s))
    count = int(chance.spread(1, 8))
    jumps[chance.integers(len(times_s), size=count)] = chance.normal(size=count)
    return np.cumsum(jumps)


def bursts(chance: Chance, times_s: Signal) -> Signal:
    """A limb that moves now and then."""
    when = sum(chance.spell(times_s, 0.5, 25) for _ in range(int(chance.integers(1, 5))))
    noise = chance.noise(times_s, chance.spread(0.05, 1), chance.spread(0.5, 4),
                         chance.uniform(1.5, 4))
    return when * noise * np.exp(chance.uniform(0, 0.8) * chance.wander(times_s, 0.7)) / 2


def strides(chance: Chance, times_s: Signal) -> Signal:
    """Walking, running or a tremor. An arm swings once for every two steps."""
    is_tremor = chance.happens(0.2)
    hz = chance.uniform(1.7, 4) if is_tremor else chance.uniform(0.6, 1.65)
    phase = chance.rhythm(times_s, hz, chance.spread(0.002, 0.05))
    sizes = [chance.spread(0.1, 1.5), chance.spread(0.3, 1.5), chance.spread(0.03, 0.6),
             chance.spread(0.02, 0.4)]
    wave = chance.spread(0.05, 0.7) * chance.noise(times_s, 0.3, chance.uniform(1.5, 4))
    unsteadiness = chance.uniform(0.1, 0.6)
    for multiple, size in enumerate(sizes[:2] if is_tremor else sizes, 1):
        turn = chance.uniform(0, 7) + unsteadiness * chance.wander(times_s, 5)
        wave += (size * np.exp(unsteadiness * chance.wander(times_s, chance.uniform(1, 8)))
                 * np.cos(multiple * phase + turn))
    return wave * (1 if chance.happens(0.4) else chance.spell(times_s, 15, 120)) / 2


def interpolated(chance: Chance, trace: Signal, times_s: Signal) -> Signal:
    """Samples too few for any pulse, made to look like many."""
    knots_s = np.arange(0, times_s[-1] + 1, 1 / chance.uniform(1, 4))
    knots = np.interp(knots_s, times_s, trace)
    return np.asarray(chance.one_of([
        lambda: np.interp(times_s, knots_s, knots),
        lambda: CubicSpline(knots_s, knots)(times_s),
        lambda: knots[np.searchsorted(knots_s, times_s, "right") - 1]])())
