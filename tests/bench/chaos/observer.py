"""Writes into the record what the station, the daemons and the receivers say."""

import contextlib
from collections import defaultdict
from datetime import datetime
from http.client import HTTPException

import vitals
from record import Alert, Report, Sighting
from vitals.v1 import alert_pb2
from vitals.v1 import alert_service_pb2 as alert_api

BOARD_PERIOD_S = 0.5


def word(name, prefix):
    return name.removeprefix(prefix).lower()


def alert_in_json(room, alert):
    """As the station or a webhook writes it."""
    return Alert(room, int(alert["id"]), word(alert["type"], "ALERT_TYPE_"), alert["bed_id"] or "",
                 int(datetime.fromisoformat(alert["raise_time"]).timestamp()))


def alert_in_message(room, alert):
    return Alert(room, alert.id, word(alert_pb2.AlertType.Name(alert.type), "ALERT_TYPE_"),
                 alert.bed_id, alert.raise_time.seconds)


def is_sounding(alert):
    return (alert["state"] == "ALERT_STATE_ACTIVE" and alert["priority"] != "ALERT_PRIORITY_LOW"
            and "acknowledgement" not in alert and "pause" not in alert)


def alerts_on(board):
    return {alert_in_json(entry["daemon"], entry["alert"])
            for entry in board["alerts"] if not entry["outage"]}


def look_at_station(ward):
    record = ward.record
    asked = ward.now()
    try:
        board = ward.ask_station("beds")
    except (OSError, HTTPException):
        record.station_failures.append(asked)
        return
    now = ward.now()
    for alert in alerts_on(board):
        record.announced.setdefault(alert, now)
    sounding = defaultdict(set)  # by bed, or by room for an outage
    for entry in board["alerts"]:
        if is_sounding(alert := entry["alert"]):
            sounding[alert["bed_id"] or entry["daemon"]].add(
                "outage" if entry["outage"] else word(alert["type"], "ALERT_TYPE_"))
    shown = {bed["id"]: bed.get("vitals", {}) for bed in board["beds"]}
    for bed, patient in record.patients.items():
        values = shown.get(bed, {})
        record.at_station[bed].append(Sighting(
            now, word(values.get("occupancy", "unknown"), "OCCUPANCY_"),
            word(values.get("last_known_occupancy", "unknown"), "OCCUPANCY_"),
            values.get("heart_rate_bpm", {}).get("value"),
            values.get("respiration_rate_bpm", {}).get("value"),
            frozenset(sounding[bed] | sounding[patient.room])))


class RoomFollower:
    """Follows a daemon directly, so that it also sees what a partition hides from the station."""

    def __init__(self, ward, room):
        self.ward, self.room = ward, room
        self.last_message = None

    def follow_vitals(self):
        with contextlib.suppress(vitals.Error):
            for bed in self.room.client.stream_vitals():
                self.ward.record.at_daemon[bed.bed_id].append(Sighting(
                    self.ward.now(), bed.occupancy, bed.last_known_occupancy,
                    bed.heart_rate_bpm.value, bed.respiration_rate_bpm.value))

    def follow_alerts(self):
        record, name = self.ward.record, self.room.name
        with contextlib.suppress(vitals.Error):
            for message in self.room.client.stream_alerts(after=self.last_message):
                for event in message.events:
                    record.sequences[name].append((self.ward.now(), event.sequence))
                    if event.change == alert_pb2.ALERT_CHANGE_RAISED:
                        record.stay_when_raised.setdefault(
                            alert_in_message(name, event.alert), event.alert.stay_id)
                for alert in (*message.open_alerts, *(event.alert for event in message.events)):
                    record.announced.setdefault(alert_in_message(name, alert), self.ward.now())
                self.last_message = message


def watch(ward):
    ward.keep_doing(lambda: look_at_station(ward), BOARD_PERIOD_S)
    for room in ward.rooms.values():
        follower = RoomFollower(ward, room)
        ward.keep_doing(follower.follow_vitals, 0.2)
        ward.keep_doing(follower.follow_alerts, 0.2)


def part_of(message, path):
    try:
        return message[path]
    except IndexError:  # HL7 leaves out what is empty
        return ""


def reports_of_new_alerts(room):
    for message in {each["MSH.10"]: each for each in list(room.receivers.reports)}.values():
        if message["MSH.9.1.2"] != "R40":
            continue
        facets = {str(each(3)(1)(1)): str(each(5)) for each in message.segments("OBX")}
        if facets["68481"] == "start":
            raised = datetime.strptime(message["OBR.7"], "%Y%m%d%H%M%S%z")
            yield Report(room.name, facets["196616"].split("^")[-3], part_of(message, "PV1.3.1.3"),
                         int(raised.timestamp()), part_of(message, "PID.3.1.1"))


def take_stock(ward):
    """Fills in the last part of the record."""
    record = ward.record
    record.stored_alerts, record.stored_stays, record.open_at_daemon = {}, set(), set()
    record.at_webhook, record.at_hl7 = set(), []
    for name, room in ward.rooms.items():
        patient_ids = {stay.id: stay.patient_id for stay in room.client.stays()}
        record.stored_stays |= patient_ids.keys()
        request = alert_api.ListAlertsRequest(include_cleared=True)
        for page in room.client.pages(request, alert_api.ListAlertsResponse):
            for alert in page.alerts:
                key = alert_in_message(name, alert)
                # An admission takes over the open alerts of a bed that had no stay.
                stay_id = record.stay_when_raised.get(key, alert.stay_id)
                record.stored_alerts[key] = patient_ids.get(stay_id, "")
        record.open_at_daemon |= {alert_in_message(name, each) for each in room.client.alerts()}
        record.at_webhook |= {alert_in_json(name, post["alert"])
                              for post in list(room.receivers.posts)}
        record.at_hl7 += reports_of_new_alerts(room)
    board = ward.ask_station("beds")
    record.open_at_station = alerts_on(board)
    record.stay_at_station = {bed["id"]: bed["care"].get("stay", {}).get("id")
                              for bed in board["beds"]}
