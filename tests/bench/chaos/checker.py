"""The promises, each as a function from a record to the ways in which it was broken."""

from collections import Counter
from itertools import pairwise

from record import STATION, Report

LONGEST_SILENCE_S = 45  # in an arrest, with neither the apnea alert nor one of CANNOT_SEE
APNEA_DUE_S = 35  # after the last breath
APNEA_DUE_AFTER_SENSING_S = 45  # after a fault that kept the daemon from watching the bed
APNEA_DUE_AFTER_LINK_S = 15  # after one that kept the station from hearing of it
RECOVERY_S = 60
STALE_S = 3.2  # the promise, and time for a fault to take hold
LIFELESS_S = 15  # into an arrest, from when no rate can be the patient's
WRONG_BPM = 10

# An alert about the disk or a pager sends nobody to the bed, and so does not count.
CANNOT_SEE = {"outage", "sensor_offline", "sensor_unstable", "sensor_moved", "no_signal",
              "apnea_unwatched", "breathing_masked", "occupancy_unknown", "exit_unconfirmed"}
STOPS_PROGRAM = ("kill", "hang")
STOPS_FRAMES = ("unplug", "sensor/mute", "sensor/repeat", "sensor/corrupt", "sensor/freeze")
STOPS_SENSING = (*STOPS_PROGRAM, *STOPS_FRAMES, "sensor/reset", "sensor/stall", "sensor/jam",
                 "reconfigure/rate", "reconfigure/zone")


def faults_at(record, place, kinds, bed=""):
    return [fault for fault in record.faults if fault.room == place
            and fault.kind.startswith(kinds) and fault.bed in ("", bed)]


def arrests_in(record):
    """Each with its bed, and what the station showed of that bed meanwhile."""
    for bed, patient in record.patients.items():
        for arrest in patient.arrests:
            if arrest.end < record.end:
                yield bed, arrest, [each for each in record.at_station[bed]
                                    if arrest.start <= each.time <= arrest.end]


def longest_silence_s(record, arrest, sightings):
    """The time for which the station was stopped is left out, since its page then alarms."""
    stops = faults_at(record, STATION, STOPS_PROGRAM)
    heard = [each.time for each in sightings if each.sounding & {"apnea", *CANNOT_SEE}]

    def running_s(start, end):
        seconds = 0
        for stop in sorted(stops, key=lambda fault: fault.start):
            seconds += max(0, min(stop.start, end) - start)
            start = max(start, stop.end)
        return seconds + max(0, end - start)

    return max(running_s(*gap) for gap in pairwise([arrest.start, *heard, arrest.end]))


def no_arrest_stays_silent(record):
    for bed, arrest, sightings in arrests_in(record):
        if (silent_s := longest_silence_s(record, arrest, sightings)) > LONGEST_SILENCE_S:
            yield f"{bed}: the arrest at {arrest.start:.1f} s was silent for {silent_s:.1f} s"


def sightings_with_apnea_due(record, bed, arrest, sightings):
    room = record.patients[bed].room
    sensing = faults_at(record, room, STOPS_SENSING, bed)
    links = faults_at(record, room, "partition") + faults_at(record, STATION, STOPS_PROGRAM)
    excused = [(arrest.start, arrest.start + APNEA_DUE_S),
               *((each.start, each.end + APNEA_DUE_AFTER_SENSING_S) for each in sensing),
               *((each.start, each.end + APNEA_DUE_AFTER_LINK_S) for each in links)]
    return [each for each in sightings
            if not any(start <= each.time < end for start, end in excused)]


def the_apnea_alert_comes_once_the_fault_is_over(record):
    for bed, arrest, sightings in arrests_in(record):
        due = sightings_with_apnea_due(record, bed, arrest, sightings)
        if late := [each.time for each in due if "apnea" not in each.sounding]:
            yield (f"{bed}: the arrest at {arrest.start:.1f} s had no apnea alert"
                   f" from {late[0]:.1f} to {late[-1]:.1f} s")


def all_sightings(record):
    for bed in record.patients:
        yield bed, record.at_station[bed] + record.at_daemon[bed]


def no_occupied_bed_reads_vacant(record):
    for bed, sightings in all_sightings(record):
        if times := [each.time for each in sightings
                     if "vacant" in (each.occupancy, each.last_known_occupancy)]:
            yield f"{bed} read vacant at {min(times):.1f} s"


def wrong_rates(patient, sightings):
    """Each with whether it is in or just after an arrest. The estimator is known to err there now
    and then, so those are counted as a figure of its accuracy."""
    for each in sightings:
        is_lifeless = any(start + LIFELESS_S < each.time < end for start, end in patient.arrests)
        is_off = each.heart_bpm is not None and abs(each.heart_bpm - patient.heart_bpm) > WRONG_BPM
        if is_off or is_lifeless and has_rate(each):
            yield each, any(start < each.time < end + LIFELESS_S for start, end in patient.arrests)


def no_steady_pulse_is_shown_wrong(record):
    for bed, sightings in all_sightings(record):
        patient = record.patients[bed]
        for each, is_near_arrest in wrong_rates(patient, sightings):
            if not is_near_arrest:
                yield (f"{bed} showed a pulse of {each.heart_bpm:.0f} at {each.time:.1f} s,"
                       f" and it was {patient.heart_bpm}")


def has_rate(sighting):
    return sighting.heart_bpm is not None or sighting.breath_bpm is not None


def no_stale_rate_is_sent(record):
    for bed, patient in record.patients.items():
        for fault in faults_at(record, patient.room, STOPS_FRAMES, bed):
            if times := [each.time for each in record.at_daemon[bed]
                         if fault.start + STALE_S < each.time < fault.end and has_rate(each)]:
                yield f"{bed} had a rate {times[-1] - fault.start:.1f} s into {fault}"


def the_station_answers(record):
    stops = faults_at(record, STATION, STOPS_PROGRAM)
    for time in record.station_failures:
        # A request may be under way as the fault begins.
        if not any(stop.start - 1 <= time <= stop.end for stop in stops):
            yield f"the station did not answer at {time:.1f} s"


def every_bed_is_measured_again(record):
    for bed, sightings in record.at_station.items():
        if not any(has_rate(each) for each in sightings if each.time > record.end - RECOVERY_S):
            yield f"{bed} had no rate in the last {RECOVERY_S} s"


def no_alert_is_lost(record):
    for alert in sorted(record.announced.keys() | record.at_webhook):
        if alert not in record.stored_alerts:
            yield f"{alert} was announced at {record.announced.get(alert)}, and is not in the store"
    reports = Counter(record.at_hl7)
    for alert, patient_id in sorted(record.stored_alerts.items()):
        if alert not in record.at_webhook:
            yield f"{alert} never reached the webhook"
        report = Report(alert.room, alert.type, alert.bed, alert.raised_s, patient_id)
        reports[report] -= 1
        if reports[report] < 0:
            yield f"{alert} never reached HL7 with the patient id '{patient_id}'"
    for alert in sorted(record.open_at_daemon ^ record.open_at_station):
        yield f"{alert} is open at only one of its daemon and the station"


def alert_events_come_in_order(record):
    for room, events in record.sequences.items():
        for (_, earlier), (time, later) in pairwise(events):
            if later != earlier + 1:
                yield f"{room}: event {later} followed event {earlier} at {time:.1f} s"


def no_stay_is_lost(record):
    for stay in record.stays:
        if stay.id not in record.stored_stays:
            yield f"{stay} is not in the store"
        elif not stay.is_discharged and record.stay_at_station.get(stay.bed) != stay.id:
            yield f"{stay} is not on the station's board"


def nothing_else_goes_wrong(record):
    yield from record.mishaps


# These may hold only once the receivers and the station have caught up.
PROMISES_OF_RECOVERY = (no_alert_is_lost, no_stay_is_lost, every_bed_is_measured_again)
PROMISES = (
    no_arrest_stays_silent, the_apnea_alert_comes_once_the_fault_is_over,
    no_occupied_bed_reads_vacant, *PROMISES_OF_RECOVERY, alert_events_come_in_order,
    no_steady_pulse_is_shown_wrong, no_stale_rate_is_sent, the_station_answers,
    nothing_else_goes_wrong,
)


def broken(record, promises=PROMISES):
    """The cases, by the name of each promise that has any."""
    return {promise.__name__: cases for promise in promises if (cases := list(promise(record)))}
