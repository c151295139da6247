"""Simulated contact PPG, over far more shapes and faults than one ward has."""

import numpy as np

import faults
from chance import Chance, Signal
from clips import Clip
from hearts import Heart, Rhythm, any_rate_bpm, beat_ages_s, random_heart, summed

RATES_HZ = [14, 20, 25, 25, 30, 32, 40, 50, 60, 62.5, 64, 75, 100, 100, 125, 125, 135]


def _hump(ages: Signal, rise: float, fall: float) -> Signal:
    return np.exp(-0.5 * (ages / np.where(ages < 0, rise, fall)) ** 2)


def _beat_shape(chance: Chance, ages: Signal) -> Signal:
    """One person's beat, by its age in seconds at a pulse of 70."""
    rise = chance.spread(0.035, 0.12)
    fall = rise * chance.one_of([1, chance.spread(1, 2.8)])
    sharpness = chance.uniform(1.5, 5)
    since = np.maximum(ages / (2.2 * rise) + 1, 1e-9)
    shape = ((since * np.exp(1 - since)) ** sharpness if chance.happens(0.25)
             else _hump(ages, rise, fall))
    if chance.happens(0.08):
        return shape
    if chance.happens(0.35):
        shape += chance.uniform(0.1, 0.9) * _hump(ages - chance.uniform(0.08, 0.17), rise, fall)
    # A reflected wave has come a long way, so it is lower and blunter than the beat.
    delay = chance.uniform(0.18, 0.34) + chance.uniform(0, 1.5) * (rise - 0.035)
    blunt = rise * chance.uniform(1.1, 1.9)
    reflected = chance.uniform(0.05, 0.7) * chance.happens(0.8)
    shape += reflected * _hump(ages - delay, blunt, blunt * chance.one_of([1, chance.spread(1, 2)]))
    if chance.happens(0.08):
        shape += (chance.uniform(0.05, 0.3) * reflected
                  * _hump(ages - 1.9 * delay, 1.4 * blunt, 1.7 * blunt))
    if chance.happens(0.3):  # the valve shuts, and cuts a notch ahead of the second wave
        shape += chance.uniform(0.1, 0.4) * _hump(ages - delay - 0.05, chance.uniform(0.03, 0.06),
                                                  chance.uniform(0.1, 0.3))
        shape -= chance.uniform(0, 0.3) * _hump(ages - delay + 0.06, 0.04, 0.03)
    if chance.happens(0.55):
        run_off = faults.low_passed(shape, ages, 1 / (2 * np.pi * chance.spread(0.1, 0.6)))
        shape += chance.spread(0.3, 6) * run_off
    return shape * np.clip((ages[-1] - ages) / 0.5, 0, 1) / shape.max()


def pulse_wave(chance: Chance, heart: Heart, times_s: Signal) -> Signal:
    """Each beat's time is that of its steepest rise. The usual swing is 1."""
    if len(heart.times_s) < 2:
        return np.zeros(len(times_s))
    grid = np.arange(-0.45, 1.6, 0.005)
    shape = _beat_shape(chance, grid)
    grid -= grid[np.argmax(np.diff(shape))]
    own_s = np.roll(np.diff(heart.times_s, append=heart.times_s[-1] + heart.usual_s[-1]),
                    chance.one_of([0, 1]))
    adapting = chance.one_of([0, 0.7 * chance.random()])
    lengths = heart.usual_s * (own_s / heart.usual_s) ** adapting / 0.85
    # A fast heart must beat briefly. A slow one may or may not take its time.
    power = np.where(lengths < 1, chance.uniform(0.55, 1), chance.uniform(0, 1) ** 1.3)
    stretch = (lengths ** power * np.exp(0.03 * chance.normal(size=len(lengths))))[:, None]
    ages_s = beat_ages_s(heart, times_s, 0.55 * stretch.max(), 1.7 * stretch.max())
    wave = summed(heart, times_s, ages_s, np.interp(ages_s / stretch, grid, shape, 0, 0))
    beating = wave[times_s < min(heart.stops_at_s, heart.changes_at_s)]
    return wave / max(np.ptp(np.quantile(beating, [0.03, 0.97])), 0.05)


def _disturbance(chance: Chance, times_s: Signal, breath: Signal) -> Signal:
    """What the body adds to a trace whose beats are 1 high."""
    wave = chance.spread(0.02, 1.2) * (breath + chance.uniform(0, 0.3) * breath ** 2) / 2
    wave += chance.spread(0.01, 2) * chance.noise(times_s, 0.01, chance.spread(0.03, 0.2))
    wave += chance.spread(0.001, 0.15) * chance.noise(times_s, 0.1, chance.spread(0.7, 6))
    for how_often, fault, least, most in [(0.35, faults.bursts, 0.2, 8),
                                          (0.25, faults.strides, 0.2, 4),
                                          (0.1, faults.steps, 0.3, 30)]:
        if chance.happens(how_often):
            wave += chance.spread(least, most) * fault(chance, times_s)
    return wave


def _as_measured(chance: Chance, trace: Signal, times_s: Signal, fault_chance: float) -> Signal:
    noise = chance.spread(0.001, 0.2) * chance.happens(0.95)
    trace = trace + noise * chance.normal(size=len(trace))
    if chance.happens(0.4):
        hz = chance.spread(4, 15)
        trace = faults.low_passed(faults.low_passed(trace, times_s, hz), times_s, 1.5 * hz)
    if chance.happens(0.4):
        trace -= faults.low_passed(trace, times_s, chance.spread(0.05, 0.9))
    if chance.happens(fault_chance):
        trace += chance.spread(0.2, 10) * faults.spikes(chance, times_s)
    if chance.happens(fault_chance / 2):
        trace += chance.spread(0.05, 3) * faults.hum(chance, times_s)
    if chance.happens(0.08):
        trace *= np.where(times_s < chance.uniform(0, times_s[-1]), 1, chance.spread(0.05, 20))
    if chance.happens(0.12):
        low, high = np.quantile(trace, [chance.uniform(0, 0.25), chance.uniform(0.65, 1)])
        trace = np.clip(trace, low, high)
    elif chance.happens(0.02):
        trace %= np.ptp(np.quantile(trace, [0.02, 0.98])) * chance.uniform(0.6, 1.5) + 1e-9
    if chance.happens(0.25):
        step = chance.spread(0.005, 0.2)
        trace = np.round(trace / step) * step
    if chance.happens(0.05):
        held = max(1, int(1 / chance.uniform(12, 30) / times_s[1]))
        trace = trace[np.arange(len(trace)) // held * held]
    if chance.happens(0.05):
        lost = sum(chance.spell(times_s, 0.02, 2) for _ in range(int(chance.integers(1, 6)))) > 0
        trace[lost] = chance.one_of([trace.mean(), trace.min() - chance.spread(1, 300)])
    return trace * chance.sign()


def spoiled(chance: Chance, heart: Heart, pulse: Signal, times_s: Signal, breath_hz: float) -> Clip:
    breath = np.sin(chance.rhythm(times_s, breath_hz, chance.spread(0.005, 0.15)))
    swell = (chance.spread(0.01, 0.3) * breath
             + chance.spread(0.02, 0.4) * chance.wander(times_s, chance.uniform(3, 15)))
    # Most patients lie still, and only then can the finer points of a beat be learnt.
    unrest = chance.spread(0.01, 0.2) if chance.happens(0.45) else 1
    trace = pulse * np.exp(unrest * swell) + unrest * _disturbance(chance, times_s, breath)
    trace = _as_measured(chance, trace, times_s, 0.16)
    if chance.happens(0.015):
        trace, heart = faults.interpolated(chance, trace, times_s), Heart.absent()
    return Clip("ppg", 1 / times_s[1], trace[:, None], heart)


def _unworn(chance: Chance, times_s: Signal) -> Clip:
    """A probe on a table has no breath and no drift, but it sees the lamps."""
    trace = chance.spread(0.01, 0.8) * chance.normal(size=len(times_s))
    if chance.happens(0.5):
        trace += faults.hum(chance, times_s)
    return Clip("ppg", 1 / times_s[1], _as_measured(chance, trace, times_s, 0.5)[:, None],
                Heart.absent())


def _exercising(chance: Chance, times_s: Signal) -> Clip:
    """A sound heart under a wrist sensor, which filters its trace."""
    heart = random_heart(chance, times_s[-1], 0.5, chance.uniform(65, 180), 0.03)
    trace = faults.low_passed(pulse_wave(chance, heart, times_s), times_s, chance.spread(2, 10))
    trace *= np.exp(chance.uniform(0.1, 0.5) * chance.wander(times_s, chance.uniform(1.5, 8)))
    trace /= 3 * trace.std() + 1e-9
    trace += chance.spread(0.03, 0.4) * chance.noise(times_s, 0.3, chance.uniform(1, 4))
    if chance.happens(0.55):
        trace += chance.spread(0.2, 2) * faults.strides(chance, times_s)
    for _ in range(int(chance.integers(0, 3))):
        trace += chance.spread(0.5, 6) * faults.bursts(chance, times_s)
    trace -= faults.low_passed(trace, times_s, chance.spread(0.2, 0.8))
    trace += chance.spread(0.002, 0.03) * chance.normal(size=len(trace))
    return Clip("ppg", 1 / times_s[1], trace[:, None] * chance.sign(), heart)


def _generated(chance: Chance, times_s: Signal) -> Clip:
    """As from a patient simulator, or a monitor that filters hard: cleaner than any body."""
    bpm = any_rate_bpm(chance)
    rhythm = Rhythm.PACED if chance.happens(0.3) else None
    heart = random_heart(chance, times_s[-1], min(0.25, bpm / 180), bpm, 0.7, rhythm)
    if rhythm:
        heart.strengths[:] = 1
    trace = pulse_wave(chance, heart, times_s)
    if chance.happens(0.4):
        trace += chance.spread(0.02, 0.5) * np.sin(chance.uniform(0.3, 2) * times_s)
    if chance.happens(0.75):
        trace += chance.spread(0.0005, 0.06) * chance.normal(size=len(trace))
    if chance.happens(0.15):
        trace += chance.spread(0.5, 8) * faults.spikes(chance, times_s)
    return Clip("ppg", 1 / times_s[1], trace[:, None] * chance.sign(), heart)


def random_finger(chance: Chance, duration_s: float) -> Clip:
    times_s = np.arange(0, duration_s, 1 / chance.one_of(RATES_HZ))
    kind = chance.random()
    for share, special in (0.1, _unworn), (0.26, _exercising), (0.38, _generated):
        if kind < share:
            return special(chance, times_s)
    bpm = any_rate_bpm(chance)
    breath_hz = min(chance.spread(6, 50), bpm / 2.2) / 60
    heart = (Heart.absent() if chance.happens(0.1)
             else random_heart(chance, duration_s, breath_hz, bpm))
    return spoiled(chance, heart, pulse_wave(chance, heart, times_s), times_s, breath_hz)


def paired_or_slow_finger(chance: Chance, duration_s: float) -> Clip:
    """Either every second beat is weak, or the pulse is as slow as that would look."""
    times_s = np.arange(0, duration_s, 1 / chance.one_of(RATES_HZ))
    kind = chance.random()
    rhythm, bpm = ((Rhythm.BIGEMINY, chance.uniform(45, 150)) if kind < 0.25
                   else (Rhythm.ALTERNANS, chance.uniform(70, 220)) if kind < 0.4
                   else (Rhythm.SINUS, chance.spread(20, 110)))
    breath_hz = min(chance.spread(6, 30), bpm / 3) / 60
    heart = random_heart(chance, duration_s, breath_hz, bpm, 0, rhythm)
    return spoiled(chance, heart, pulse_wave(chance, heart, times_s), times_s, breath_hz)
