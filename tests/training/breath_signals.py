"""Random chests whose breathing rate is known, as a belt or a Doppler radar would see them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.signal import fftconvolve

Signal = NDArray[np.float64]
Random = np.random.Generator

AVERAGE_S = 26  # as the stage's own
CHANGE_FOLLOWED_IN_S = 12


@dataclass
class Breath:
    start_s: float
    length_s: float  # with the rest that follows it
    depth_mm: float
    run_start_s: float  # since when the breaths have come at this pace, and with no pause


@dataclass
class Recording:
    options: list[str]  # for `vitalsctl analyze`
    columns: dict[str, Signal]
    truth_bpm: dict[int, float]  # by second, where there is one right answer


def between(random: Random, low: float, high: float) -> float:
    """Each ratio is as likely as any other, so that no rate is more normal than the rest."""
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def slow_noise(random: Random, size: int, sigma: float) -> Signal:
    margin = int(4 * sigma) + 1
    bell = np.exp(-0.5 * (np.arange(-margin, margin + 1) / sigma) ** 2)
    noise = random.normal(size=size + 2 * margin)
    return np.asarray(fftconvolve(noise, bell / np.linalg.norm(bell), "valid"))


def plan_breaths(random: Random, bpm: float, length_s: float, depth_mm: float) -> list[Breath]:
    unevenness = between(random, 0.02, 0.3 if 6 < bpm < 50 else 0.12)
    depth_spread = between(random, 0.04, 0.45)
    waxing, waxing_s = random.choice([0, 0.3, 0.9]) * random.random(), random.uniform(25, 70)
    change_s = random.uniform(0.3, 0.7) * length_s if random.random() < 0.4 else np.inf
    run_breaths = random.integers(3, 14) if bpm > 8 and random.random() < 0.15 else np.inf
    breaths: list[Breath] = []
    time_s, run_start_s, wander, in_run = -random.uniform(0, 60 / bpm), -np.inf, 0.0, 0
    while time_s < length_s:
        if time_s > change_s:
            factor = between(random, 1.25, 5) ** random.choice([-1, 1])
            bpm = bpm * factor if 1.6 < bpm * factor < 115 else bpm / factor
            depth_mm *= between(random, 0.6, 1.3) * (0.7 if factor > 2 else 1)
            change_s, run_start_s = np.inf, time_s
        if in_run >= run_breaths:
            time_s += random.uniform(11, 35)
            in_run, run_start_s = 0, time_s
        wander = 0.9 * wander + 0.25 * unevenness * random.normal()
        breath_s = 60 / bpm * np.exp(wander + unevenness * random.normal())
        size = depth_spread * random.normal() + waxing * np.sin(2 * np.pi * time_s / waxing_s)
        if random.random() < 0.02:  # a sigh
            size, breath_s = size + random.uniform(0.6, 1.3), breath_s * random.uniform(1, 1.5)
        breaths.append(Breath(time_s, breath_s, depth_mm * np.exp(size), run_start_s))
        time_s += breath_s
        in_run += 1
    return breaths


def breath_shape(random: Random) -> Signal:
    """From 0 to 1 and back."""
    phase = np.linspace(0, 1, 200)
    top = random.uniform(0.22, 0.62)
    turn = np.pi * np.interp(phase, [0, top, 1], [0, 1, 2])
    shape = ((1 - np.cos(turn)) / 2) ** between(random, 0.6, 2)
    kind = random.random()
    if kind < 0.15:  # two humps
        notch = np.exp(-0.5 * ((turn - np.pi - random.uniform(-0.6, 0.6)) / 0.6) ** 2)
        shape *= 1 - random.uniform(0.3, 0.7) * notch
    elif kind < 0.4:
        for harmonic, most in ((2, 0.5), (3, 0.15)):
            overtone = np.cos(2 * np.pi * harmonic * phase + random.uniform(0, 2 * np.pi))
            shape += most * random.random() * (overtone - overtone[0])
    return np.asarray(shape / np.ptp(shape))


def draw_breaths(random: Random, breaths: list[Breath], time_s: Signal) -> Signal:
    shape = breath_shape(random)
    active_share = min(1.0, random.uniform(0.6, 1.3))
    longest_s = random.uniform(3, 9) if random.random() < 0.65 else np.inf
    warp = random.uniform(0, 0.2)
    chest_mm = np.zeros_like(time_s)
    for breath in breaths:
        active_s = min(active_share * breath.length_s, longest_s)
        during = slice(*np.searchsorted(time_s, [breath.start_s, breath.start_s + active_s]))
        phase = ((time_s[during] - breath.start_s) / active_s) ** np.exp(warp * random.normal())
        chest_mm[during] += breath.depth_mm * np.interp(phase, np.linspace(0, 1, len(shape)), shape)
    if random.random() < 0.15:  # near a null of the sensor, the foot of each breath folds over
        depth_mm = np.median([breath.depth_mm for breath in breaths])
        null_mm = depth_mm * random.uniform(0.1, 0.4)
        null_mm *= 1 + random.uniform(0, 0.5) * slow_noise(random, len(time_s), len(time_s) / 20)
        return np.asarray(np.hypot(chest_mm - null_mm, between(random, 0.05, 0.4) * depth_mm))
    return chest_mm


def true_rates(breaths: list[Breath], length_s: int) -> dict[int, float]:
    starts_s = np.array([breath.start_s for breath in breaths])
    truth = {}
    for second in range(length_s):
        index = int(np.searchsorted(starts_s, second, side="right")) - 1
        breath = breaths[index]
        before = breaths[max(0, int(np.searchsorted(starts_s, breath.run_start_s)) - 1)]
        follows_pause = breath.run_start_s > before.start_s + before.length_s + 1
        if second > breath.start_s + breath.length_s:
            continue
        if second - breath.run_start_s < (1 if follows_pause else CHANGE_FOLLOWED_IN_S):
            continue
        from_s = max(second - max(AVERAGE_S, 2.5 * breath.length_s), breath.run_start_s, 0)
        count = index + (second - breath.start_s) / breath.length_s
        count -= np.interp(from_s, starts_s, np.arange(len(breaths)))
        truth[second] = 60 * float(count) / (second - from_s) if second > from_s else 0
    return truth


def heartbeat_mm(random: Random, time_s: Signal, rate_hz: float, depth_mm: float) -> Signal:
    mean_hz = between(random, 35, 170) / 60
    beat_hz = mean_hz * (1 + 0.03 * slow_noise(random, len(time_s), 2 * rate_hz))
    turn = 2 * np.pi * np.cumsum(beat_hz) / rate_hz
    wave = np.sin(turn) + random.uniform(0, 0.6) * np.sin(2 * turn + random.uniform(0, 6))
    return np.asarray(min(between(random, 0.03, 0.25), 0.07 * depth_mm) * wave)


def restlessness_mm(random: Random, time_s: Signal, rate_hz: float, bpm: float,
                    depth_mm: float, is_restless: bool) -> Signal:
    """All that moves a chest, but is neither breath nor heartbeat."""
    size = len(time_s)
    most_sway = 0.4 if bpm < 10 else 3 if bpm < 35 else 1.2
    sway_s = max(60 / bpm * between(random, 0.45, 3), 1.1)
    sway = between(random, 0.2, most_sway) if random.random() < 0.45 else between(random, 0.01, 0.2)
    motion = sway * slow_noise(random, size, sway_s * rate_hz)
    if bpm > 10 and random.random() < 0.12:  # rocking, or an air mattress
        rocking_s = max(60 / bpm * between(random, 4, 12), 10)
        motion += between(random, 0.2, most_sway / 2) * np.sin(2 * np.pi * time_s / rocking_s)
    is_awake = is_restless or (bpm > 8 and random.random() < 0.3)
    jitter = between(random, 0.1, 0.7) if is_awake else between(random, 0.003, 0.08)
    jitter *= 1.6 if is_restless else 1
    spells = np.exp(random.uniform(0, 0.9) * slow_noise(random, size, 2 * rate_hz))
    for sigma_s in (0.1, 0.3, 0.9):
        strength = jitter * random.random() * sigma_s**0.7
        motion += strength * spells * slow_noise(random, size, sigma_s * rate_hz)
    for _ in range(random.choice([0, 0, 2, 6])):
        since_s = time_s - random.uniform(0, time_s[-1])
        step = np.tanh(since_s / between(random, 0.1, 1.5))
        spike = np.exp(-0.5 * (since_s / between(random, 0.05, 0.5)) ** 2)
        fidget = np.exp(-(since_s / 3) ** 2) * slow_noise(random, size, 0.3 * rate_hz) / 2
        motion += random.normal() * (step, 2 * spike, fidget)[random.integers(3)]
    return np.asarray(depth_mm * motion)


def doppler_echo(random: Random, breath_mm: Signal, rest_mm: Signal, rate_hz: float,
                 carrier_hz: float) -> dict[str, Signal]:
    """Chest and belly return echoes of their own, whose sum may fold a breath over."""
    echo = np.zeros(len(breath_mm), complex)
    for part in range(random.integers(1, 4)):
        gain, strength = (random.uniform(0.2, 1.2), random.random()) if part else (1, 1)
        lag = int(random.uniform(0, 0.25) * rate_hz) if part else 0
        way_mm = gain * np.roll(breath_mm, lag) + rest_mm * (random.normal() if part else 1)
        turn = 4 * np.pi * carrier_hz / 3e11 * way_mm
        echo += strength * np.exp(1j * (turn + random.uniform(0, 2 * np.pi)))
    if random.random() < 0.25:  # one channel
        echo = echo.real * np.exp(1j * random.uniform(0, np.pi))
    noise = between(random, 0.004, 0.08) * np.std(echo)
    return {name: part + noise * random.normal(size=len(echo))
            for name, part in (("i", echo.real), ("q", echo.imag))}


def random_recording(seed: int, is_fast: bool = False, is_restless: bool = False) -> Recording:
    random = np.random.default_rng(seed)
    bpm = between(random, 1.4, 120) if random.random() < 0.55 else between(random, 6, 60)
    if is_fast:
        bpm = between(random, 70, 140)
    if is_restless:  # nobody who talks and fidgets breathes very slowly
        bpm = between(random, 13, 45)
    length_s = 240 if bpm < 5 else 130
    depth_mm = between(random, 1.5, 9) * (0.5 if bpm > 40 else 1)
    breaths = plan_breaths(random, bpm, length_s, depth_mm)
    paces_bpm = [60 / breath.length_s for breath in breaths]
    is_radar = random.random() < 0.4
    rate_hz = 50 if is_radar else int(random.choice([25, 50] if max(paces_bpm) > 35 else [10, 20]))
    time_s = np.arange(length_s * rate_hz) / rate_hz
    breath_mm = draw_breaths(random, breaths, time_s)
    rest_mm = heartbeat_mm(random, time_s, rate_hz, depth_mm)
    slow_bpm = float(np.quantile(paces_bpm, 0.1))
    rest_mm += restlessness_mm(random, time_s, rate_hz, slow_bpm, depth_mm, is_restless)
    options = ["--rate", str(rate_hz), "--profile", "infant" if max(paces_bpm) > 60 else "adult"]
    if is_radar:
        carrier_hz = float(random.choice([2.4e9, 5.8e9, 10.5e9, 24e9]))
        options += ["--kind", "doppler", "--carrier", str(carrier_hz)]
        columns = doppler_echo(random, breath_mm, rest_mm, rate_hz, carrier_hz)
    else:
        options += ["--kind", "chest"]
        noise_mm = between(random, 0.003, 0.04) * random.normal(size=len(time_s))
        columns = {"displacement_mm": breath_mm + rest_mm + noise_mm}
    return Recording(options, columns, true_rates(breaths, length_s))
