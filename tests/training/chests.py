"""Simulated chests as a displacement trace, a Doppler radar and a UWB radar see them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

import faults
from chance import Chance, Signal
from clips import Clip
from hearts import Heart, any_rate_bpm, beat_ages_s, random_heart, summed, ward_rate_bpm

LIGHT_MM_PER_S = 3e11
Echo = NDArray[np.complex128]


def breathing(chance: Chance, times_s: Signal, hz: float) -> Signal:
    """About 1 deep."""
    count = int(1.6 * hz * times_s[-1]) + 6
    unevenness = chance.spread(0.015, 0.3) * chance.happens(0.93)  # or else a ventilator's
    periods_s = np.exp(unevenness * chance.normal(size=count)) / hz
    starts_s = np.cumsum(periods_s) - 2 * periods_s[0] - chance.random() * periods_s[1]
    breath = np.clip(np.searchsorted(starts_s, times_s) - 1, 0, count - 2)
    phase = np.minimum((times_s - starts_s[breath]) / periods_s[breath + 1], 1)
    varied = 1 + 0.6 * unevenness * chance.uniform(-1, 1, (2, count))
    top = (chance.uniform(0.25, 0.5) * varied[0])[breath]
    end = np.minimum(chance.uniform(0.7, 1.1) * varied[1], 1)[breath]
    falling = np.clip((phase - top) / np.maximum(end - top, 0.15), 0, 1)**chance.uniform(0.55, 1.1)
    wave = (1 - np.cos(np.pi * np.where(phase < top, phase / top, 1 + falling))) / 2
    if chance.happens(0.2):
        angle = 2 * np.pi * phase
        wave = (np.sin(angle)
                + chance.uniform(0, 0.6) * np.sin(2 * angle + chance.uniform(0, 7))) / 2
    depths = np.exp(chance.uniform(0.5, 1.5) * unevenness * chance.normal(size=count))
    if chance.happens(0.3):
        depths[np.abs(starts_s - chance.uniform(30, times_s[-1])) < chance.uniform(6, 25)] = 0
    wave = wave ** chance.uniform(0.7, 1.6) if wave.min() >= 0 else wave
    # Each person's breath has kinks of its own, and no two of their breaths are quite alike.
    kinks = sum(chance.normal() / k * np.sin(2 * np.pi * k * phase + chance.uniform(0, 7))
                for k in range(2, 9))
    roughness = chance.noise(times_s, hz, hz * chance.uniform(2, 6))
    haste = min(hz / 0.6, 1)
    if chance.happens(0.3):  # its second half comes sooner or later each time
        lag = chance.uniform(0, 7) + chance.uniform(0.1, 0.9) * chance.wander(times_s, 1.2 / hz)
        wave = wave + chance.uniform(0.05, 0.3) * np.sin(4 * np.pi * phase + lag)
    wave = wave + haste * (chance.spread(0.005, 0.2) * kinks
                           + chance.spread(0.001, 0.05) * roughness)
    blur = chance.spread(0.005, 0.04) / hz / times_s[1]
    return np.asarray(gaussian_filter1d(wave * depths[breath], blur))


def _beat_shape(chance: Chance, ages: Signal) -> Signal:
    """How a patch of the chest moves with one beat, by its age in seconds at a pulse of 70."""
    def hump(at: float, width: float) -> Signal:
        return np.exp(-0.5 * ((ages - at) / width) ** 2)

    kind = chance.random()
    shape = hump(0.15, chance.uniform(0.04, 0.2))
    if kind < 0.25:
        shape = faults.low_passed(shape, ages, 1 / (2 * np.pi * chance.spread(0.05, 0.4)))
    elif kind < 0.35:
        since = np.maximum(ages, 0)
        shape = chance.uniform(0, 1.5) * shape + (np.sin(2 * np.pi * chance.spread(2, 7) * since)
                                                  * np.exp(-since / chance.spread(0.08, 0.25)))
    shape /= np.abs(shape).max()
    if kind > 0.72:  # it empties and then fills, which can all but cancel the first harmonic
        shape = hump(0.1, chance.uniform(0.04, 0.1))
        shape += chance.uniform(0.3, 1) * hump(chance.uniform(0.36, 0.56),
                                               chance.uniform(0.04, 0.1))
    elif kind > 0.62:  # out and then in
        shape -= chance.uniform(0.3, 1) * hump(chance.uniform(0.25, 0.45),
                                               chance.spread(0.04, 0.12))
    detail = chance.spread(0.1, 0.6)
    for _ in range(int(chance.integers(0, 4))):
        shape += chance.normal(0, detail) * hump(chance.uniform(0, 0.55), chance.spread(0.025, 0.1))
    return shape * np.clip((ages[-1] - ages) / 0.4, 0, 1) / np.ptp(shape) * chance.sign()


def heartbeat(chance: Chance, heart: Heart, times_s: Signal) -> tuple[Signal, Signal]:
    """The slow motion, about 1 high, and the ringing that the valves make, with a power of 1."""
    if len(heart.times_s) < 2:
        return np.zeros(len(times_s)), np.zeros(len(times_s))
    grid = np.arange(-0.4, 1.2, 0.005)
    lengths = heart.usual_s[:, None] / 0.85
    stretch = lengths ** np.where(lengths < 1, chance.uniform(0.4, 1), chance.random() ** 1.5)
    ages_s = beat_ages_s(heart, times_s, 0.45 * stretch.max(), 1.25 * stretch.max())
    ages = ages_s / stretch
    wave = summed(heart, times_s, ages_s, np.interp(ages, grid, _beat_shape(chance, grid), 0, 0))
    if chance.happens(0.08):  # under a duvet, only a smooth swell may be left
        beats = np.interp(times_s, heart.times_s, np.arange(len(heart.times_s)))
        wave = np.sin(2 * np.pi * beats) / 2
    width = chance.spread(0.025, 0.11)
    sounds = (np.exp(-0.5 * ((grid - 0.05) / width) ** 2) + chance.spread(0.1, 1.1)
              * np.exp(-0.5 * ((grid - chance.uniform(0.3, 0.42)) / width) ** 2))
    loudness = summed(heart, times_s, ages_s, np.interp(ages, grid, sounds, 0, 0))
    hz = chance.spread(5, 25)
    return wave, loudness * chance.noise(times_s, min(hz, 0.3 / times_s[1]), 2 * hz)


@dataclass
class Chest:
    heart: Heart
    patches_mm: Signal  # a row for each patch that reflects


def _generated(chance: Chance, times_s: Signal, patches: int) -> Chest:
    """As a motor or a signal generator would move it: cleaner than any body."""
    bpm = any_rate_bpm(chance)
    hz = chance.spread(8, 60) / 60
    heart = Heart.absent() if chance.happens(0.15) else random_heart(chance, times_s[-1], hz, bpm)
    phase = chance.rhythm(times_s, hz, chance.spread(0.002, 0.08))
    overtones = sum(chance.uniform(0, 1.5) / k ** 2 * np.sin(k * phase + chance.uniform(0, 7))
                    for k in range(2, int(chance.integers(2, 5))))
    breath = chance.spread(0.5, 5) * min(1, 0.4 / hz) * (np.sin(phase) + overtones)
    sway = chance.spread(0.01, 3) * np.sin(chance.uniform(0.1, 0.6) * times_s)
    beat = chance.spread(0.08, 1) * heartbeat(chance, heart, times_s)[0]
    return Chest(heart, np.tile(breath + sway + beat, (patches, 1)))


def random_chest(chance: Chance, times_s: Signal, patches: int) -> Chest:
    if chance.happens(0.14):
        return _generated(chance, times_s, patches)
    bpm = ward_rate_bpm(chance)
    hz = chance.one_of([chance.spread(4, 30), chance.uniform(30, 85),
                        *chance.uniform(9, 26, 3)]) / 60
    if chance.happens(0.8):  # few breathe as fast as their heart beats
        hz = min(hz, bpm / 60 / chance.uniform(1.6, 3))
    if chance.happens(0.12):  # an infant, or an adult in distress
        bpm, hz = chance.uniform(95, 200), chance.uniform(30, 75) / 60
    heart = (Heart.absent() if chance.happens(0.1)
             else random_heart(chance, times_s[-1], hz, bpm, 0.18))
    depth_mm = chance.spread(1.2, 10) * min(1, 0.4 / hz)
    breath = depth_mm * breathing(chance, times_s, hz)
    beats, sounds = zip(*(heartbeat(chance, heart, times_s) for _ in range(min(patches, 2))))
    beat_mm = chance.spread(0.05, 0.5) * min(1, 0.5 / hz)
    sound_mm = chance.spread(0.002, 0.04) * chance.happens(0.5)
    # Nobody lies quite still, and those who sit or stand sway far more.
    sway_mm = chance.spread(0.02, 3)
    unrest_mm = chance.spread(0.002, 0.15)

    def unrest() -> Signal:
        quick = chance.noise(times_s, chance.spread(0.1, 1), chance.spread(0.6, 2.5),
                             chance.uniform(1.3, 3))
        sway = chance.noise(times_s, 0.01, chance.spread(0.02, 0.12), chance.uniform(1.5, 3))
        swell = np.exp(chance.uniform(0, 0.6) * chance.wander(times_s, 1.5))
        return sway_mm * sway + unrest_mm * quick * swell

    shared = unrest()
    if chance.happens(0.2):  # as fast as a slow breath
        shared += chance.spread(0.2, 4) * chance.noise(times_s, 0.02, chance.uniform(0.08, 0.22), 6)
    if chance.happens(0.15):
        shared += chance.spread(0.1, 3) * faults.bursts(chance, times_s)
    if chance.happens(0.025):  # a machine that shakes the bed
        shaking = np.sin(chance.rhythm(times_s, chance.spread(2.5, 10), 0.001))
        shared += chance.spread(0.02, 0.4) * shaking
    rows = []
    for patch in range(patches):
        lag_s = chance.normal(0, 0.04 / hz) * chance.random()
        depth = chance.uniform(0.1, 1.2) if patch else 1
        own = depth * np.interp(times_s + lag_s, times_s, breath)
        view = np.exp(chance.uniform(-0.5, 0.5) * breath / depth_mm
                      + chance.uniform(0, 0.4) * chance.wander(times_s, 6))
        rows.append(own + shared + (0.4 * unrest() if patch else 0) + view * (
            beat_mm * (chance.spread(0.1, 1.5) if patch else 1) * beats[patch % 2]
            + sound_mm * sounds[patch % 2]))
    return Chest(heart, np.array(rows))


def _echoes(chance: Chance, chest: Chest, carrier_hz: float) -> Echo:
    count = len(chest.patches_mm)
    sizes = chance.spread(0.3, 1.2) ** np.arange(count) * np.exp(2j * np.pi * chance.random(count))
    turns = np.exp(4j * np.pi * carrier_hz / LIGHT_MM_PER_S * chest.patches_mm)
    return np.asarray(sizes[:, None] * turns / np.linalg.norm(sizes))


def _noise(chance: Chance, *shape: int) -> Echo:
    return chance.normal(size=shape) + 1j * chance.normal(size=shape)


def _trace(chance: Chance, duration_s: float) -> Clip:
    times_s = np.arange(0, duration_s, 1 / chance.one_of([10, 20, 20, 25, 50, 50, 80, 100]))
    is_radar = times_s[1] < 0.03 and chance.happens(0.5)
    chest = random_chest(chance, times_s, int(chance.integers(1, 4)) if is_radar else 1)
    trace = chest.patches_mm[0] + chance.spread(0.001, 0.06) * chance.normal(size=len(times_s))
    if is_radar:
        echo = _echoes(chance, chest, 77e9).sum(0)
        echo += chance.spread(0.003, 0.1) * _noise(chance, len(trace))
        trace = np.unwrap(np.angle(echo)) * LIGHT_MM_PER_S / 77e9 / (4 * np.pi)
    if chance.happens(0.08):
        trace += chance.spread(0.05, 5) * faults.spikes(chance, times_s)
    if chance.happens(0.05):
        return Clip("chest", 1 / times_s[1], faults.interpolated(chance, trace, times_s)[:, None],
                    Heart.absent())
    return Clip("chest", 1 / times_s[1], trace[:, None], chest.heart)


def _doppler(chance: Chance, duration_s: float) -> Clip:
    carrier_hz = chance.one_of([2.4e9, 5.8e9, 10.5e9, 24e9, 24e9, 60e9, 60e9, 77e9])
    times_s = np.arange(0, duration_s, 1 / chance.one_of([30, 36, 40, 50, 50, 64]))
    chest = random_chest(chance, times_s, int(chance.integers(1, 6)))
    echo = _echoes(chance, chest, carrier_hz).sum(0) + _noise(chance, 1)
    echo += chance.spread(0.002, 0.06) * min(1, carrier_hz / 24e9) * _noise(chance, len(echo))
    quadrature = (echo * np.exp(0.1j * chance.normal())).imag * chance.uniform(0.85, 1.15)
    rows = np.stack([echo.real, quadrature], 1)
    is_complex = carrier_hz > 30e9 or chance.happens(0.9)
    return Clip("doppler", 1 / times_s[1], rows[:, :1 + is_complex], chest.heart, is_complex,
                carrier_hz)


def _uwb(chance: Chance, duration_s: float) -> Clip:
    bin_m = 0.0514
    distances_m = 0.2 + bin_m * np.arange(28)
    times_s = np.arange(0, duration_s, 1 / chance.one_of([17, 17, 17, 20, 25]))
    chest = random_chest(chance, times_s, int(chance.integers(1, 6)))
    places_m = 1.1 + chance.spread(0.02, 0.12) * chance.uniform(-1, 1.5, len(chest.patches_mm))
    offsets_m = distances_m - places_m[:, None, None] + chest.patches_mm[:, :, None] / 1000
    envelopes = np.exp(-0.5 * (offsets_m / 0.06) ** 2)
    echoes = (_echoes(chance, chest, 7.29e9)[:, :, None] * envelopes).sum(0)
    clutter = _noise(chance, len(distances_m)) * (1e-3 + 0.02 * np.exp(-(distances_m - 0.2) / 0.06))
    frames = chance.spread(4e-4, 6e-3) * echoes + clutter + 1.5e-5 * _noise(chance, *echoes.shape)
    return Clip("uwb", 1 / times_s[1], frames.view(float), chest.heart, True, 7.29e9, bin_m)


def random_chest_clip(chance: Chance, duration_s: float) -> Clip:
    return chance.one_of([_trace, _doppler, _uwb])(chance, duration_s)
