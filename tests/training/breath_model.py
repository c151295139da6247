"""The model of pipeline/stages/breathing/breath_choice.cc, and how it is fitted."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import expit, logit

Array = NDArray[np.float64]

SPREADS = 3
UNITS = 24
SAME_RHYTHM = 0.12  # as the logarithm of a ratio of rates
POOLED_WITHIN = 0.3  # likewise
MEMORY_S = 30
MEMORY_STEP = 0.04  # likewise
MEMORY_PLACES = 130
RIGHT_WITHIN_BPM = 2
WEIGHT_DECAY = 3e-4


@dataclass
class Seconds:
    """The rhythms of many seconds, a row each, with those of one second together."""

    second: NDArray[np.int64]  # of each row, counted from 0
    bpm: Array
    measures: Array
    spreads: Array
    truth_bpm: Array  # of each second; 0 where it is not known
    time_s: Array  # of each second; recordings are far apart

    def total(self, values: Array) -> Array:
        return np.asarray(np.bincount(self.second, values, len(self.truth_bpm)))

    def only(self, is_kept: NDArray[np.bool_]) -> "Seconds":
        rows = is_kept[self.second]
        return Seconds((np.cumsum(is_kept) - 1)[self.second[rows]], self.bpm[rows],
                       self.measures[rows], self.spreads[rows], self.truth_bpm[is_kept],
                       self.time_s[is_kept])


@dataclass
class Choice:
    """For each second: its likeliest rhythm, pooled with those of a like rate."""

    bpm: Array
    chance: Array
    spreads: Array

    def exactness_inputs(self) -> Array:
        sureness = logit(np.clip(self.chance, 1e-3, 1 - 1e-3))
        return np.column_stack([self.spreads, sureness, np.ones(len(self.bpm))])


def is_same(bpm: Array, other_bpm: Array) -> Array:
    return (np.abs(np.log(bpm / other_bpm)) < SAME_RHYTHM).astype(float)


def chances_of(scores: Array, seconds: Seconds) -> Array:
    """The rhythms compete with each other, and with there being no breath among them."""
    odds = np.exp(np.minimum(scores, 50))
    return np.asarray(odds / (1 + seconds.total(odds))[seconds.second])


def surprise_at_truth(scores: Array, seconds: Seconds) -> tuple[float, Array]:
    """Its mean, and the slope of that by each score."""
    is_right = is_same(seconds.bpm, seconds.truth_bpm[seconds.second])
    chances = chances_of(scores, seconds)
    right = np.where(seconds.total(is_right) > 0, seconds.total(chances * is_right),
                     1 - seconds.total(chances)).clip(min=1e-12)
    slopes = (chances - chances * is_right / right[seconds.second]) / len(right)
    return float(-np.log(right).mean()), slopes


def fit_scores(seconds: Seconds, rounds: int = 300) -> tuple[Array, Array]:
    """A row of weights for each unit, and one for the score. Each ends with its offset."""
    mean, deviation = seconds.measures.mean(axis=0), seconds.measures.std(axis=0)
    inputs = np.column_stack([(seconds.measures - mean) / deviation, np.ones(len(seconds.bpm))])
    inputs = inputs.astype(np.float32)
    split = UNITS * inputs.shape[1]

    def loss(weights: Array) -> tuple[float, Array]:
        single = weights.astype(np.float32)
        units = np.tanh(inputs @ single[:split].reshape(UNITS, -1).T)
        scores = (units @ single[split:-1]).astype(float) + weights[-1]
        surprise, slopes = surprise_at_truth(scores, seconds)
        slopes = slopes.astype(np.float32)
        by_unit = ((1 - units**2) * slopes[:, None]).T @ inputs * single[split:-1, None]
        gradient = np.concatenate([by_unit.ravel(), slopes @ units, [slopes.sum()]])
        return surprise + WEIGHT_DECAY * weights @ weights, gradient + 2 * WEIGHT_DECAY * weights

    start = 0.1 * np.random.default_rng(1).normal(size=split + UNITS + 1)
    best = minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": rounds}).x
    unit_weights = best[:split].reshape(UNITS, -1)
    unit_weights[:, :-1] /= deviation
    unit_weights[:, -1] -= unit_weights[:, :-1] @ mean
    return unit_weights, best[split:]


def memory_inputs(seconds: Seconds, unit_weights: Array, score_weights: Array) -> Array:
    """For each rhythm: its score, and how likely its rate and any rate have lately been."""
    units = np.tanh(seconds.measures @ unit_weights[:, :-1].T + unit_weights[:, -1])
    scores = units @ score_weights[:-1] + score_weights[-1]
    chances = chances_of(scores, seconds)
    places = np.clip(np.round(np.log(seconds.bpm) / MEMORY_STEP), 0, MEMORY_PLACES - 1).astype(int)
    nearness = np.exp(-0.5 * ((np.arange(MEMORY_PLACES) - np.arange(MEMORY_PLACES)[:, None])
                              * MEMORY_STEP / SAME_RHYTHM) ** 2)
    news = np.zeros((len(seconds.time_s), MEMORY_PLACES))
    np.add.at(news, (seconds.second, places), chances)
    memory = np.zeros_like(news)
    for second, gap_s in enumerate(np.diff(seconds.time_s), 1):
        held = memory[second - 1] + news[second - 1] * (1 - np.exp(-1 / MEMORY_S))
        memory[second] = held * np.exp(-gap_s / MEMORY_S)
    own = (memory @ nearness)[seconds.second, places]
    return np.column_stack([scores, np.sqrt(own), memory.sum(axis=1)[seconds.second] - own,
                            np.ones(len(own))])


def fit_memory(inputs: Array, seconds: Seconds) -> Array:
    def loss(weights: Array) -> tuple[float, Array]:
        surprise, slopes = surprise_at_truth(inputs @ weights, seconds)
        return surprise, slopes @ inputs

    return np.asarray(minimize(loss, np.eye(inputs.shape[1])[0], jac=True).x)


def choose(seconds: Seconds, scores: Array) -> Choice:
    chances = chances_of(scores, seconds)
    last_rows = np.cumsum(np.bincount(seconds.second)) - 1
    best = np.lexsort((chances, seconds.second))[last_rows]
    apart = np.abs(np.log(seconds.bpm / seconds.bpm[best][seconds.second]))
    pooled = chances * (apart < POOLED_WITHIN)
    chance = seconds.total(pooled)
    bpm = seconds.total(pooled * seconds.bpm) / chance
    scatter_bpm = np.sqrt(seconds.total(pooled * (seconds.bpm - bpm[seconds.second]) ** 2) / chance)
    return Choice(bpm, chance, np.column_stack([seconds.spreads[best], np.log(0.3 + scatter_bpm)]))


def fit_exactness(choice: Choice, truth_bpm: Array) -> Array:
    """Of the chance that the rate is right, given that the rhythm is."""
    is_exact = np.abs(choice.bpm - truth_bpm) <= RIGHT_WITHIN_BPM
    inputs = choice.exactness_inputs()

    def loss(weights: Array) -> float:
        chance = np.clip(choice.chance * expit(inputs @ weights), 1e-9, 1 - 1e-9)
        return float(-np.log(np.where(is_exact, chance, 1 - chance))[choice.chance > 0.3].mean())

    return np.asarray(minimize(loss, np.zeros(inputs.shape[1])).x)


def confidence_in(choice: Choice, exactness_weights: Array) -> Array:
    return np.asarray(choice.chance * expit(choice.exactness_inputs() @ exactness_weights))
