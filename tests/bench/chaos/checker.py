"""Follows the daemon as a ward server would, and notes each broken promise."""

import contextlib
import threading
import time
from collections import Counter

import vitals
from vitals.v1 import alert_pb2, alert_service_pb2

STALE_S = 3.2  # the promise, and time for a fault to take hold
WRONG_BPM = 10


class Checker:
    def __init__(self, rig):
        self.client = vitals.Client(rig.server)
        self.devices = {device.name: device for device in rig.devices}
        self.began = time.monotonic()
        self.broken = []
        self.seen = Counter()
        self.events = []
        self.last_message = None
        self.latest = {}
        self.occupied = set()
        for follow in (self.follow_vitals, self.follow_alerts):
            threading.Thread(target=self.keep_following, args=[follow], daemon=True).start()

    def expect(self, holds, promise):
        if not holds:
            self.broken.append(promise)
            print(f"{time.monotonic() - self.began:6.1f} BROKEN: {promise}", flush=True)

    def keep_following(self, follow):
        try:
            while True:
                with contextlib.suppress(vitals.Error):
                    follow()
                time.sleep(0.1)
        finally:
            self.expect(False, "the checker keeps watching")

    def follow_vitals(self):
        for bed in self.client.stream_vitals():
            self.latest[bed.bed_id] = bed
            self.check(bed, self.devices[bed.bed_id])

    def check(self, bed, device):
        self.seen["updates"] += 1
        heart_bpm, breath_bpm = bed.heart_rate_bpm.value, bed.respiration_rate_bpm.value
        if (silent_s := device.silent_for_s(time.monotonic())) > STALE_S:
            self.seen["updates of silent sensors"] += 1
            self.expect(heart_bpm is None and breath_bpm is None,
                        f"{bed.bed_id} shows no rate after {silent_s:.1f} s of silence")
        if heart_bpm is not None:
            self.seen["heart rates"] += 1
            self.expect(abs(heart_bpm - device.heart_bpm) <= WRONG_BPM,
                        f"{bed.bed_id} shows {device.heart_bpm} a minute, not {heart_bpm:.0f}")
        if bed.occupancy == "occupied":
            self.occupied.add(bed.bed_id)
        if bed.bed_id in self.occupied:
            self.expect(bed.occupancy != "vacant", f"{bed.bed_id} is never vacant")

    def follow_alerts(self):
        for message in self.client.stream_alerts(after=self.last_message):
            self.expect(not (message.snapshot and self.last_message), "alerts resume")
            for event in message.events:
                self.expect(not self.events or event.sequence == self.events[-1].sequence + 1,
                            f"alert event {event.sequence} follows with no gap and no repeat")
                self.expect(not self.is_lasting_apnea(event.alert) or not event.alert.HasField(
                    "end_time"), "the lasting apnea never ends")
                self.events.append(event)
                self.seen["alert events"] += 1
            self.last_message = message

    @staticmethod
    def is_lasting_apnea(alert):
        return alert.bed_id == "stopped" and alert.type == alert_pb2.ALERT_TYPE_APNEA

    def check_stored_alerts(self):
        announced = list(self.events)
        request = alert_service_pb2.StreamAlertsRequest(after_sequence=announced[0].sequence - 1)
        stored = []
        for message in self.client.stream(request, alert_service_pb2.StreamAlertsResponse):
            stored += message.events
            if message.snapshot or message.sequence >= announced[-1].sequence:
                break
        self.expect(stored[:len(announced)] == announced, "every announced event is stored")
        self.expect(any(map(self.is_lasting_apnea, self.client.alerts())), "the apnea is open")
