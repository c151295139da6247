"""The people on the ward, who work on through the faults."""

import contextlib
import itertools
import random
from http.client import HTTPException

import vitals
from record import Stay

CLEAR_OF_ARRESTS_S = 10


def answer_ended_alerts(ward):
    """Through the station. No alert is silenced while its condition holds."""
    with contextlib.suppress(OSError, HTTPException):
        for entry in ward.ask_station("beds")["alerts"]:
            alert = entry["alert"]
            if alert["state"] == "ALERT_STATE_LATCHED":
                with contextlib.suppress(OSError):  # its room may be cut off
                    ward.ask_station("acknowledge", {"daemon": entry["daemon"], "id": alert["id"],
                                                     "occurrence": alert["occurrence_count"]})


class Clerk:
    """Discharges and admits on paper, while the same person lies in the bed."""

    def __init__(self, ward, room, seed):
        self.ward, self.room = ward, room
        self.draw = random.Random(f"{seed} clerk {room.name}")
        self.numbers = itertools.count(1)

    def admit_all(self):
        for sensor in self.room.sensors:
            self.admit(sensor.bed)

    def admit(self, bed):
        patient_id = f"{self.room.name}-{next(self.numbers)}"
        stay = self.room.client.admit(bed, "clerk", patient_id=patient_id).stay
        self.ward.record.stays.append(Stay(bed, stay.id, patient_id, self.ward.now()))

    def change_a_stay(self):
        bed = self.draw.choice(self.room.sensors).bed
        now = self.ward.now()
        if any(start - CLEAR_OF_ARRESTS_S < now < end + CLEAR_OF_ARRESTS_S
               for start, end in self.ward.record.patients[bed].arrests):
            return
        try:
            # A stay that the daemon has lost is never marked, and so is missed at the end.
            if present := self.room.client.bed(bed).stay.id:
                for stay in list(self.ward.record.stays):
                    stay.is_discharged |= stay.id == present
                self.room.client.discharge(bed, "clerk", force=True)
            self.admit(bed)
        except vitals.Error as error:
            if error.code not in ("UNAVAILABLE", "DEADLINE_EXCEEDED"):
                raise
