"""The fault campaign's checker and plan. Each promise is shown to break on a doctored record."""

import sys

import pytest
from harness import SOURCE

sys.path.append(str(SOURCE / "tests/bench/chaos"))

import checker  # noqa: E402
import plan  # noqa: E402
import summary  # noqa: E402
from record import (  # noqa: E402
    STATION, Alert, Arrest, Fault, Patient, Record, Report, Sighting, Stay)

APNEA = Alert("room", 1, "apnea", "bed", 5000)


@pytest.fixture
def record():
    """The patient arrests from 100 to 220 s, and all goes as it should."""
    record = Record(
        patients={"bed": Patient("room", 70, [Arrest(100, 220)])}, end=300,
        stays=[Stay("bed", "first", "P-1", 0, is_discharged=True), Stay("bed", "next", "P-2", 50)],
        announced={APNEA: 120}, stored_alerts={APNEA: "P-2"}, stored_stays={"first", "next"},
        stay_at_station={"bed": "next"}, at_webhook={APNEA},
        at_hl7=[Report("room", "apnea", "bed", 5000, "P-2")])
    record.sequences["room"] = [(120, 1), (225, 2), (228, 3)]
    for sightings in (record.at_station["bed"], record.at_daemon["bed"]):
        sightings += [Sighting(time, heart_bpm=71, breath_bpm=14) for time in range(300)]
        change(sightings, 105, 230, heart_bpm=None, breath_bpm=None)
    sound(record, 120, 225, "apnea")
    return record


def change(sightings, start, end, **values):
    sightings[:] = [each._replace(**values) if start <= each.time < end else each
                    for each in sightings]


def sound(record, start, end, *types):
    change(record.at_station["bed"], start, end, sounding=frozenset(types))


def broken(record):
    return set(checker.broken(record))


def test_a_ward_that_does_its_work_breaks_no_promise(record):
    assert broken(record) == set()


@pytest.mark.parametrize("meanwhile", [(), ("storage_failure", "delivery_failure")])
def test_a_fault_excuses_no_silence_and_an_alert_about_the_disk_ends_none(record, meanwhile):
    record.faults.append(Fault("kill", "room", 95, 200))
    sound(record, 100, 150, *meanwhile)
    assert broken(record) == {"no_arrest_stays_silent"}
    sound(record, 105, 150, "outage")
    assert broken(record) == set()


def test_an_alert_that_stops_in_the_arrest_leaves_a_silence(record):
    sound(record, 170, 225)
    assert "no_arrest_stays_silent" in broken(record)


def test_a_station_that_shows_nothing_is_silent_unless_it_was_stopped(record):
    record.at_station["bed"] = [each for each in record.at_station["bed"]
                                if not 110 < each.time < 160]
    record.station_failures = list(range(111, 160))
    assert broken(record) == {"no_arrest_stays_silent", "the_station_answers"}
    record.faults.append(Fault("hang", STATION, 110, 160))
    assert broken(record) == set()


@pytest.mark.parametrize("fault, due_s", [
    (Fault("full_disk", "room", 90, 150), 135),
    (Fault("unplug", "room", 90, 150, bed="another bed"), 135),
    (Fault("kill", "another room", 90, 150), 135),
    (Fault("unplug", "room", 105, 150, bed="bed"), 195),
    (Fault("partition/plain", "room", 90, 150), 165),
])
def test_a_technical_alert_stands_for_the_apnea_only_until_the_fault_is_over(record, fault, due_s):
    record.faults.append(fault)
    sound(record, 100, due_s, "sensor_offline")
    assert broken(record) == set()
    sound(record, 100, due_s + 1, "sensor_offline")
    assert broken(record) == {"the_apnea_alert_comes_once_the_fault_is_over"}


@pytest.mark.parametrize("where", ["at_station", "at_daemon"])
@pytest.mark.parametrize("field", ["occupancy", "last_known_occupancy"])
def test_one_vacant_second_is_found(record, where, field):
    change(getattr(record, where)["bed"], 150, 151, **{field: "vacant"})
    assert broken(record) == {"no_occupied_bed_reads_vacant"}


@pytest.mark.parametrize("doctor", [
    lambda record: record.stored_alerts.clear(),
    lambda record: record.at_webhook.clear(),
    lambda record: record.at_hl7.clear(),
    lambda record: record.stored_alerts.update({APNEA: "P-1"}),
    lambda record: record.announced.update({APNEA._replace(raised_s=4000): 20}),
    lambda record: record.open_at_daemon.add(APNEA),
    lambda record: record.open_at_station.add(APNEA),
], ids=["store", "webhook", "hl7", "wrong patient", "id used twice", "not shown", "never cleared"])
def test_a_lost_alert_is_found(record, doctor):
    doctor(record)
    assert broken(record) == {"no_alert_is_lost"}


@pytest.mark.parametrize("doctor", [
    lambda record: record.stored_stays.remove("first"),
    lambda record: record.stay_at_station.update(bed="first"),
], ids=["store", "station"])
def test_a_lost_stay_is_found(record, doctor):
    doctor(record)
    assert broken(record) == {"no_stay_is_lost"}


@pytest.mark.parametrize("number", [3, 5])
def test_a_repeated_or_a_skipped_event_is_found(record, number):
    record.sequences["room"].append((240, number))
    assert broken(record) == {"alert_events_come_in_order"}


def test_a_wrong_pulse_is_found(record):
    change(record.at_station["bed"], 50, 51, heart_bpm=81)
    assert broken(record) == {"no_steady_pulse_is_shown_wrong"}


def test_a_rate_in_an_arrest_is_counted(record):
    change(record.at_daemon["bed"], 150, 152, breath_bpm=14)
    assert "just after an arrest: 2 " in "".join(summary.lines_about(record))


def test_a_rate_from_a_silent_sensor_is_found(record):
    record.faults.append(Fault("sensor/mute", "room", 20, 30, bed="bed"))
    assert broken(record) == {"no_stale_rate_is_sent"}
    change(record.at_daemon["bed"], 24, 30, heart_bpm=None, breath_bpm=None)
    assert broken(record) == set()


def test_a_bed_that_never_recovers_is_found(record):
    change(record.at_station["bed"], 230, 300, heart_bpm=None, breath_bpm=None)
    assert broken(record) == {"every_bed_is_measured_again"}


def test_a_crash_is_found(record):
    record.mishaps.append("vitalsd ended with -11")
    assert broken(record) == {"nothing_else_goes_wrong"}


def test_a_seed_gives_one_plan_with_every_kind_alone_and_in_every_pair():
    rooms = [f"room-{number}" for number in range(20)]
    rounds = plan.rounds_by_place(rooms, 1000, seed=1)
    assert rounds == plan.rounds_by_place(rooms, 1000, seed=1)
    assert rounds != plan.rounds_by_place(rooms, 1000, seed=2)
    assert sum(len(each.faults) for own in rounds.values() for each in own) == 1000
    mixes = {frozenset(fault.kind for fault in each.faults)
             for room in rooms for each in rounds[room]}
    assert mixes == {frozenset((a, b)) for a in plan.ROOM_FAULTS for b in plan.ROOM_FAULTS}
