"""What a seed decides: when each patient arrests, and when each fault strikes."""

import random
from dataclasses import dataclass

from record import STATION, Arrest

FIRST_ARREST_S = 60  # by then every sensor has found its patient
STATION_SHARE = 0.04  # one fault there strikes every room
LONG_SHARE = 0.15  # of faults, long enough for the watchdog and for `delivery_failure`

ROOM_FAULTS = ("kill", "hang", "unplug", "sensor", "full_disk", "slow_disk", "clock_step",
               "dead_sink", "partition", "reconfigure", "bad_client")
STATION_FAULTS = ("kill", "hang", "full_disk", "slow_disk")


@dataclass(frozen=True)
class PlannedFault:
    kind: str
    delay_s: float  # from the start of its round
    length_s: float
    seed: float  # decides the rest, such as which sensor or which sink


@dataclass(frozen=True)
class Round:
    """A rest, and then one fault or two that overlap."""

    rest_s: float
    faults: tuple

    @property
    def length_s(self):
        return self.rest_s + max(fault.delay_s + fault.length_s for fault in self.faults)


def arrests_of(bed, seed, until_s):
    draw = random.Random(f"{seed} {bed}")
    arrests = []
    start = FIRST_ARREST_S + draw.uniform(0, 60)
    while (end := start + draw.uniform(60, 130)) < until_s:
        arrests.append(Arrest(round(start, 1), round(end, 1)))
        start = end + draw.uniform(45, 90)
    return arrests


def draw_round(draw, kinds, count, rest_s):
    faults = []
    for kind in draw.sample(kinds, count):
        delay_s = draw.uniform(0, faults[0].length_s) if faults else 0
        length_s = draw.uniform(20, 40) if draw.random() < LONG_SHARE else draw.uniform(1, 12)
        # systemd starts a killed program again after 2 s.
        faults.append(PlannedFault(kind, delay_s, 2 if kind == "kill" else length_s, draw.random()))
    return Round(rest_s, tuple(faults))


def rounds_by_place(rooms, count, seed, kinds=ROOM_FAULTS):
    """Exactly `count` faults, shared out so that all places finish at about the same time."""
    draw = random.Random(seed)
    rounds = {place: [] for place in (*rooms, STATION)}

    def length_s(place):
        return sum(each.length_s for each in rounds[place])

    def add(place, choices, left, rest_s):
        size = min(draw.choice((1, 2, 2)), left, len(choices))
        rounds[place].append(draw_round(draw, choices, size, rest_s))
        return left - size

    station_kinds = [kind for kind in STATION_FAULTS if kind in kinds]
    at_station = round(STATION_SHARE * count) if station_kinds else 0
    left = count - at_station
    while left > 0:
        rest_s = draw.uniform(40, 60) if draw.random() < LONG_SHARE else draw.uniform(2, 15)
        left = add(min(rooms, key=length_s), kinds, left, rest_s)
    while at_station > 0:
        at_station = add(STATION, station_kinds, at_station, draw.uniform(15, 45))
    return rounds
