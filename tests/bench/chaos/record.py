"""What was done to the ward and what it said, as plain data. Times are seconds since its start."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

STATION = "station"  # stands in place of a room's name


@dataclass
class Fault:
    kind: str
    room: str
    start: float
    end: float = math.inf
    bed: str = ""  # empty if it strikes the whole room
    is_paired: bool = False


class Arrest(NamedTuple):
    start: float
    end: float


@dataclass
class Patient:
    """Lies in the bed throughout."""

    room: str
    heart_bpm: float
    arrests: list = field(default_factory=list)


class Sighting(NamedTuple):
    """One bed, on the station's board or in its daemon's stream."""

    time: float
    occupancy: str = "occupied"
    last_known_occupancy: str = "occupied"
    heart_bpm: float | None = None
    breath_bpm: float | None = None
    sounding: frozenset = frozenset()  # the types of the active alerts that the station sounds


class Alert(NamedTuple):
    room: str
    id: int
    type: str
    bed: str
    raised_s: int  # on the room's wall clock


class Report(NamedTuple):
    """What HL7 says of a new alert. It has no id of the daemon's."""

    room: str
    type: str
    bed: str
    raised_s: int
    patient_id: str


@dataclass
class Stay:
    """One whose admission the daemon has confirmed."""

    bed: str
    id: str
    patient_id: str
    admitted: float
    is_discharged: bool = False  # or that was asked for, with no answer


@dataclass
class Record:
    patients: dict = field(default_factory=dict)  # by bed
    faults: list = field(default_factory=list)
    stays: list = field(default_factory=list)
    end: float = 0

    at_station: dict = field(default_factory=lambda: defaultdict(list))  # sightings, by bed
    at_daemon: dict = field(default_factory=lambda: defaultdict(list))  # likewise
    station_failures: list = field(default_factory=list)  # when a request that failed was sent
    announced: dict = field(default_factory=dict)  # for each alert, when it was first seen
    stay_when_raised: dict = field(default_factory=dict)  # its id, by alert
    sequences: dict = field(default_factory=lambda: defaultdict(list))  # (time, number), by room
    deaths: list = field(default_factory=list)  # (time, room), of each program that ended
    mishaps: list = field(default_factory=list)  # whatever else went wrong, in words

    # Once every fault is over.
    stored_alerts: dict = field(default_factory=dict)  # each with the patient id of its stay
    stored_stays: set = field(default_factory=set)  # ids
    open_at_daemon: set = field(default_factory=set)  # alerts
    open_at_station: set = field(default_factory=set)
    stay_at_station: dict = field(default_factory=dict)  # the id, by bed
    at_webhook: set = field(default_factory=set)  # alerts
    at_hl7: list = field(default_factory=list)  # reports
