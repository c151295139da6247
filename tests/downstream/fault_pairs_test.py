"""A patient has stopped breathing, and two things go wrong at once.

Each fault is tried with two others. Set VITALS_ALL_PAIRS=1 to try it with every other.
"""

import itertools
import os
import shutil
import sqlite3
import time
from contextlib import ExitStack, closing
from dataclasses import dataclass, field

import pytest
from harness import Room, eventually, sensors


@dataclass
class Ward:
    """The settings and the state that the next daemon starts with."""

    room: Room
    cleanup: ExitStack
    stops_at_s: int = 0
    speed: int = 10
    bed: str = "bed-1"
    radar: str = "radar"
    graph: str = "uwb"
    is_plugged: bool = True
    others: list = field(default_factory=list)
    restarts: int = 0

    @property
    def state(self):
        return self.room.folder / "state"

    def start(self):
        scene = (f"scene: {{seed: 1, speed: {self.speed},"
                 f" events: [{{type: apnea, start_s: {self.stops_at_s}}}]}}")
        source = scene if self.is_plugged else "x4m03: {device: no-such-port}"
        own = f"{{id: {self.radar}, bed: {self.bed}, graph: {self.graph}, {source}}}"
        self.room.start_daemon(sensors(own, *self.others))

    def kill(self):
        self.room.daemon.process.kill()
        self.room.daemon.process.wait()

    def listed_beds(self):
        return [line["bed"] for line in self.room.ctl_json("status") if "bed" in line]

    def beds(self):
        return [bed["vitals"] for bed in self.listed_beds()]

    def sounding(self):
        """The types of the beds' own alerts that sound. No bed may be vacant meanwhile."""
        for bed in self.beds():
            assert "OCCUPANCY_VACANT" not in (bed["occupancy"], bed["last_known_occupancy"]), bed
        return {
            alert["type"] for alert in self.room.ctl_json("alerts")
            if alert.get("bed_id") and alert["state"] == "ALERT_STATE_ACTIVE"
            and alert["priority"] != "ALERT_PRIORITY_LOW" and "acknowledgement" not in alert
        }

    def watch_for(self, updates):
        def has_run():
            self.sounding()
            watched = [bed for bed in self.listed_beds() if not bed["unwatched"]]
            return min(int(bed["vitals"]["sequence"]) for bed in watched) > updates

        eventually(has_run)


def restarts(ward):
    ward.restarts = 3


def paper_graph(ward):
    ward.graph = "uwb-paper"


def emptied_database(ward):
    for file in ward.state.glob("vitals.db*"):
        file.write_bytes(b"")


def bed_renamed(ward):
    ward.bed = "window"


def locked_database(ward):
    database = sqlite3.connect(ward.state / "vitals.db", isolation_level=None)
    ward.cleanup.enter_context(closing(database))
    database.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")


def unplugged_beside_a_radar_that_sees_a_neighbour(ward):
    ward.is_plugged = False
    ward.others = [f"{{id: second, bed: bed-1, scene: {{seed: 2, speed: {ward.speed}}}}}"]


def damaged_database(ward):
    for file in ward.state.glob("vitals.db*"):
        file.write_bytes(b"\xff" * 8192)


def sensor_renamed(ward):
    ward.radar = "replacement"


def emptied_configuration(ward):
    (ward.state / "config.pb").write_bytes(b"")


FAULTS = (
    restarts, paper_graph, emptied_database, bed_renamed, locked_database,
    unplugged_beside_a_radar_that_sees_a_neighbour, damaged_database, sensor_renamed,
    emptied_configuration,
)
PAIRS = list(
    itertools.combinations(FAULTS, 2) if os.environ.get("VITALS_ALL_PAIRS")
    else zip(FAULTS, FAULTS[1:] + FAULTS[:1])
)


@pytest.fixture(scope="module")
def states(tmp_path_factory):
    """State folders from just before the last breath, and from an apnea that has been raised."""
    def state_when(name, stops_at_s, is_ready):
        ward = Ward(Room(tmp_path_factory.mktemp(name)), ExitStack(), stops_at_s)
        try:
            ward.start()
            eventually(lambda: is_ready(ward))
            ward.room.daemon.stop()
        finally:
            ward.room.close()
        return ward.state

    return {
        "breathing": state_when(
            "breathing", 9999, lambda ward: "value" in ward.beds()[0]["heart_rate_bpm"]),
        "raised": state_when("raised", 60, lambda ward: "ALERT_TYPE_APNEA" in ward.sounding()),
    }


@pytest.fixture
def ward(room):
    with ExitStack() as cleanup:
        yield Ward(room, cleanup)


@pytest.mark.parametrize("before", ["breathing", "raised"])
@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: "+".join(f.__name__ for f in pair))
def test_an_alert_sounds_and_no_bed_is_vacant(ward, states, before, pair):
    shutil.copytree(states[before], ward.state)
    # A file that is no database cannot be locked.
    for fault in sorted(pair, key=lambda fault: fault is not locked_database):
        fault(ward)
    for _ in range(ward.restarts):
        ward.start()
        ward.watch_for(updates=3)
        ward.kill()
    ward.start()
    eventually(ward.sounding)
    # Longer than a new graph takes to call a still room vacant, or to find a rate in it.
    ward.watch_for(updates=40 if ward.is_plugged else 5)
    if not ward.is_plugged:
        eventually(lambda: int(ward.beds()[0]["sequence"]) > 40)
    assert "ALERT_TYPE_APNEA" in ward.sounding() if before == "raised" else ward.sounding()


def test_a_daemon_that_is_killed_every_few_seconds_still_raises_the_apnea(ward, states):
    shutil.copytree(states["breathing"], ward.state)
    ward.speed = 1
    for lifetime_s in itertools.islice(itertools.cycle([3, 5, 4, 7]), 24):
        ward.start()
        time.sleep(lifetime_s)
        if "ALERT_TYPE_APNEA" in ward.sounding():
            return
        ward.kill()
    pytest.fail("no apnea alert came")
