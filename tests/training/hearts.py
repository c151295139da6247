"""When simulated hearts beat, and how strongly."""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from chance import Chance, Signal

SOONEST_EARLY_BEAT_S = 0.37
LEAD_S = 6.0  # beats begin before a clip does, and go on after it


class Rhythm(Enum):
    SINUS = auto()
    PACED = auto()
    FIBRILLATION = auto()
    EARLY_BEATS = auto()
    BIGEMINY = auto()
    ALTERNANS = auto()
    BLOCKED_BEATS = auto()


@dataclass
class Heart:
    times_s: Signal
    strengths: Signal  # 1 is usual
    usual_s: Signal  # the interval to which the shape of each beat has adapted
    changes_at_s: float = math.inf
    stops_at_s: float = math.inf

    @staticmethod
    def absent() -> "Heart":
        return Heart(np.zeros(0), np.zeros(0), np.zeros(0), stops_at_s=-math.inf)

    def steady_over_s(self) -> float:
        """How long beats must be counted for chance to move their rate by only 3.5 a minute."""
        fours_s = self.times_s[4:] - self.times_s[:-4]
        if len(fours_s) < 9 or math.isfinite(self.changes_at_s):
            return 0
        unevenness = np.std(fours_s[4:] - fours_s[:-4]) * math.sqrt(2) / fours_s.mean()
        return float(60 * 240 / fours_s.mean() * (unevenness / 3.5) ** 2)

    def rate_bpm(self, ends_s: Signal, over_s: float, follows_within_s: float) -> Signal:
        """The mean before each time, but not from before a sudden change. NaN without a beat."""
        if len(self.times_s) < 2:
            return np.full(len(ends_s), np.nan)
        starts_s = np.maximum(ends_s - over_s, np.minimum(0, ends_s - 3))
        starts_s = np.where(ends_s > self.changes_at_s + follows_within_s,
                            np.maximum(starts_s, self.changes_at_s), starts_s)
        counts = np.arange(len(self.times_s))
        beats = np.interp(ends_s, self.times_s, counts) - np.interp(starts_s, self.times_s, counts)
        return np.where(ends_s < self.stops_at_s + 1, 60 * beats / (ends_s - starts_s), np.nan)


def any_rate_bpm(chance: Chance) -> float:
    """A rate is as likely as its half and its double, so that only the signal can choose."""
    return chance.spread(15.5, 370) if chance.happens(0.25) else chance.spread(30, 220)


def ward_rate_bpm(chance: Chance) -> float:
    """Most are usual, as on a ward."""
    return 80 * math.exp(0.22 * chance.normal()) if chance.happens(0.5) else any_rate_bpm(chance)


def _course_bpm(chance: Chance, grid_s: Signal, bpm: float) -> Signal:
    drift = chance.spread(0.003, 0.06) * chance.wander(grid_s, chance.uniform(5, 25))
    climb = chance.uniform(-0.005, 0.005) * chance.happens(0.25) * (grid_s - grid_s.mean())
    return bpm * np.exp(drift + climb)


def _fibrillating(chance: Chance, count: int) -> Signal:
    spread = chance.uniform(0.12, 0.34)
    skew = chance.spread(1.5, 30)
    steps = (chance.uniform(-1.7, 1.7, count) if chance.happens(0.25)
             else (chance.gamma(skew, size=count) - skew) / math.sqrt(skew))
    return np.maximum(1 + spread * steps, 0.45)


def _with_early_beats(chance: Chance, bpm: float, every: int, shares: Signal,
                      strengths: Signal) -> None:
    how_often = chance.spread(0.03, 0.2)
    coupling = max(chance.uniform(0.5, 0.86), SOONEST_EARLY_BEAT_S * bpm / 60)
    made_up = chance.one_of([1, 1, chance.uniform(0.3, 1)])
    # Every second beat without any pulse would be a slow pulse, whatever the ECG said.
    is_lost = every != 2 and chance.happens(0.3)
    weakest = 0.25 if every == 2 else 0.35
    strength = chance.uniform(0, 0.15) if is_lost else chance.spread(weakest, 1.1)
    beat = int(chance.integers(4))
    while beat + 1 < len(shares):
        shares[beat] = coupling + chance.normal(0, 0.02)
        shares[beat + 1] *= 1 + made_up * (1 - coupling)
        strengths[beat] = strength
        beat += every or 1 + int(chance.geometric(how_often))


def random_rhythm(chance: Chance, bpm: float, sick_share: float) -> Rhythm:
    odds = {Rhythm.PACED: 0.08}
    if 36 < bpm < 190:
        odds |= {Rhythm.FIBRILLATION: 0.45 * sick_share, Rhythm.ALTERNANS: 0.05 * sick_share,
                 Rhythm.BLOCKED_BEATS: 0.04 * sick_share}
    if 36 < bpm < 125:
        odds |= {Rhythm.EARLY_BEATS: 0.3 * sick_share, Rhythm.BIGEMINY: 0.16 * sick_share}
    odds[Rhythm.SINUS] = 1 - sum(odds.values())
    return list(odds)[chance.choice(len(odds), p=list(odds.values()))]


def _beats(chance: Chance, rhythm: Rhythm, bpm: float, count: int) -> tuple[Signal, Signal]:
    """Each beat's interval as a share of the usual one, and its strength."""
    calm = 0 if rhythm is Rhythm.PACED else min(1, 75 / bpm)
    shares = 1 + calm * chance.spread(0.003, 0.04) * chance.normal(size=count)
    strengths = np.exp(chance.spread(0.01, 0.12) * chance.normal(size=count))
    empty_share = 0.0
    if rhythm is Rhythm.FIBRILLATION:
        shares = _fibrillating(chance, count)
        empty_share = chance.uniform(0, 0.6) * chance.happens(0.7)
    elif rhythm in (Rhythm.EARLY_BEATS, Rhythm.BIGEMINY):
        every = 2 if rhythm is Rhythm.BIGEMINY else chance.one_of([0, 0, 0, 3, 4])
        _with_early_beats(chance, bpm, every, shares, strengths)
    elif rhythm is Rhythm.ALTERNANS:
        waxing = chance.uniform(0, 0.5) * chance.wander(np.arange(count)[::2], 8)
        strengths[::2] *= np.minimum(chance.uniform(0.35, 0.9) * np.exp(waxing), 1)
    elif rhythm is Rhythm.BLOCKED_BEATS:
        shares[chance.random(count) < 0.06] *= 2
    # A heart that has had longer to fill beats harder.
    filling = np.maximum(shares - empty_share, 0.03) / (1 - empty_share)
    power = chance.uniform(0.6, 1.2) if empty_share else chance.uniform(0, 1.5)
    return shares, strengths * np.minimum(filling ** power, chance.uniform(1, 1.8))


def random_heart(chance: Chance, duration_s: float, breath_hz: float, bpm: float,
                 sick_share: float = 0.5, rhythm: Rhythm | None = None) -> Heart:
    rhythm = rhythm or random_rhythm(chance, bpm, sick_share)
    grid_s = np.arange(-LEAD_S, duration_s + LEAD_S, 0.25)
    course = _course_bpm(chance, grid_s, bpm)
    changes_at_s = math.inf
    if chance.happens(0.02 + 0.24 * sick_share):
        changes_at_s = chance.uniform(0.2, 0.9) * duration_s
        after = _course_bpm(chance, grid_s, any_rate_bpm(chance))
        course = np.where(grid_s < changes_at_s, course, after)
    is_paced = rhythm is Rhythm.PACED
    if is_paced and math.isinf(changes_at_s):
        course[:] = bpm
    calm = 0 if is_paced else min(1, 75 / bpm)
    course *= 1 + calm * chance.spread(0.004, 0.09) * np.sin(chance.rhythm(grid_s, breath_hz, 0.05))

    beats = np.cumsum(course) / 60 * 0.25
    shares, strengths = _beats(chance, rhythm, bpm, int(1.3 * beats[-1]) + 9)
    places = np.cumsum(shares) - chance.random()
    times_s = np.interp(places, beats, grid_s)
    stops = chance.happens(0.02 + 0.1 * sick_share)
    stops_at_s = chance.uniform(0.3, 0.9) * duration_s if stops else math.inf
    kept = (places > beats[0]) & (places < beats[-1]) & (times_s < stops_at_s)
    return Heart(times_s[kept], strengths[kept], 60 / np.interp(times_s[kept], grid_s, course),
                 changes_at_s, stops_at_s)


def beat_ages_s(heart: Heart, times_s: Signal, before_s: float, after_s: float) -> Signal:
    """For each beat a row: the time since it, of each sample around it."""
    step_s = times_s[1] - times_s[0]
    first = np.floor((heart.times_s - before_s) / step_s)[:, None]
    return (first + np.arange(int((before_s + after_s) / step_s))) * step_s - heart.times_s[:, None]


def summed(heart: Heart, times_s: Signal, ages_s: Signal, shapes: Signal) -> Signal:
    """Adds up the beats, whose `shapes` are at their `ages_s`. The clip starts at time zero."""
    places = np.rint((ages_s + heart.times_s[:, None]) / (times_s[1] - times_s[0])).astype(int)
    inside = (places >= 0) & (places < len(times_s))
    weights = (shapes * heart.strengths[:, None])[inside]
    return np.bincount(places[inside], weights, len(times_s)).astype(float)
