"""The figures of a campaign, which show how much its promises were put to the test."""

import statistics
from collections import Counter

import checker
from record import STATION


def counts(names):
    return ", ".join(f"{name} {count}" for name, count in sorted(Counter(names).items()))


def spread(seconds):
    if not seconds:
        return "none"
    return f"{len(seconds)}, median {statistics.median(seconds):.1f} s, most {max(seconds):.1f} s"


def lines_about_arrests(record):
    arrests = list(checker.arrests_in(record))
    faults = {bed: checker.faults_at(record, patient.room, "", bed)
              for bed, patient in record.patients.items()}
    begun_in = sum(any(each.start <= arrest.start <= each.end for each in faults[bed])
                   for bed, arrest, _ in arrests)
    struck = sum(any(arrest.start < each.start < arrest.end for each in faults[bed])
                 for bed, arrest, _ in arrests)
    yield f"Arrests: {len(arrests)}; {begun_in} began during a fault, and {struck} were met by one"
    silences = [checker.longest_silence_s(record, *each[1:]) for each in arrests]
    yield f"Longest silence of each arrest: {spread(silences)}"
    due = sum(bool(checker.sightings_with_apnea_due(record, *each)) for each in arrests)
    delays = [times[0] - arrest.start for _, arrest, sightings in arrests
              if (times := [each.time for each in sightings if "apnea" in each.sounding])]
    yield f"Arrests in which the apnea alert fell due: {due}; in which it came: {spread(delays)}"


def lines_about(record):
    faults = record.faults
    yield (f"Faults: {len(faults)} in {record.end / 60:.1f} minutes;"
           f" {sum(each.is_paired for each in faults)} in pairs,"
           f" {sum(each.room == STATION for each in faults)} at the station")
    yield "  " + counts(each.kind.split("/")[0] for each in faults)
    yield f"Restarts: {len(record.deaths)}"
    yield from lines_about_arrests(record)
    sightings = [each for _, of_bed in checker.all_sightings(record) for each in of_bed]
    yield (f"Beds: {len(record.patients)}, seen {len(sightings)} times,"
           f" {sum(map(checker.has_rate, sightings))} of them with a rate")
    wrong = [f"{bed} at {each.time:.0f} s" for bed, patient in record.patients.items()
             for each, is_near_arrest in checker.wrong_rates(patient, record.at_daemon[bed])
             if is_near_arrest]
    yield f"Updates with a wrong rate in or just after an arrest: {len(wrong)} {wrong[:20]}"
    yield f"Stays: {len(record.stays)}"
    yield (f"Alerts: {len(record.stored_alerts)},"
           f" with {sum(map(len, record.sequences.values()))} events")
    yield "  " + counts(alert.type for alert in record.stored_alerts)
