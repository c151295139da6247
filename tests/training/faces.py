"""The simulated mean colour of a face."""

import numpy as np

import faults
from chance import Chance
from clips import Clip
from fingers import pulse_wave
from hearts import Heart, any_rate_bpm, random_heart

BLOOD = np.array([0.33, 0.77, 0.53])


def random_face(chance: Chance, duration_s: float) -> Clip:
    times_s = np.arange(0, duration_s, 1 / chance.one_of([15, 20, 25, 30, 30, 30, 50, 60]))
    bpm = any_rate_bpm(chance)
    breath_hz = min(chance.spread(8, 50), bpm / 2.2) / 60
    heart = (Heart.absent() if chance.happens(0.12)
             else random_heart(chance, duration_s, breath_hz, bpm))
    # The skin of a face shows a rounder pulse than a finger does.
    pulse = faults.low_passed(pulse_wave(chance, heart, times_s), times_s, chance.spread(1, 8))
    pulse *= np.exp(chance.uniform(0, 0.5) * chance.wander(times_s, 4)) / (3 * pulse.std() + 1e-3)
    changes = -np.outer(pulse, BLOOD + chance.normal(0, 0.08, 3))
    changes += chance.spread(0.02, 0.8) * chance.normal(size=changes.shape)
    unrest = chance.spread(0.02, 1)
    for _ in range(3):
        changes += unrest * np.outer(
            chance.noise(times_s, 0.05, chance.spread(0.2, 3), chance.uniform(0.7, 2)),
            chance.normal(0, 0.6, 3))
    # Motion and lamps mostly change the brightness.
    for wave, how_often, most in [
            (chance.noise(times_s, 0.05, chance.spread(0.2, 2)), 1, 5),
            (np.sin(chance.rhythm(times_s, breath_hz, 0.08)), 0.6, 5),
            (faults.bursts(chance, times_s), 0.6, 60), (faults.bursts(chance, times_s), 0.4, 30),
            (faults.steps(chance, times_s), 0.2, 30), (faults.strides(chance, times_s), 0.1, 10),
            (faults.hum(chance, times_s), 0.12, 10), (faults.spikes(chance, times_s), 0.12, 10)]:
        if chance.happens(how_often):
            colour = 1 + chance.spread(0.02, 0.5) * chance.normal(size=3)
            changes += chance.spread(most / 30, most) * np.outer(wave, colour)
    colours = np.array([170, 120, 100]) * np.exp(np.clip(0.003 * changes, -0.4, 0.4))
    return Clip("camera", 1 / times_s[1], colours, heart)
