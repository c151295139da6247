"""What goes wrong. Each function is named after a kind in the plan, and has undone its fault by the
time that it returns."""

import contextlib
import random
import signal
import socket
import time

import vitals
from harness import BIN
from record import STATION, Fault

MOMENTARY = ("reset", "stall", "jam")
CLOCK_STEPS_S = (0, 61, -61, 3600, -3600, 2 * 86400, -400 * 86400)


class Strike:
    """One planned fault, on its machine."""

    def __init__(self, ward, place, planned, is_paired):
        self.ward, self.place, self.planned, self.is_paired = ward, place, planned, is_paired
        self.machine = ward.station if place == STATION else ward.rooms[place]
        self.draw = random.Random(planned.seed)

    def run(self):
        time.sleep(self.planned.delay_s)
        getattr(self, self.planned.kind)()

    @contextlib.contextmanager
    def noted(self, variant="", bed=""):
        kind = self.planned.kind + (variant and f"/{variant}")
        fault = Fault(kind, self.place, self.ward.now(), bed=bed, is_paired=self.is_paired)
        self.ward.record.faults.append(fault)
        self.ward.say(f"{bed or self.place}: {kind}")
        yield
        fault.end = self.ward.now()

    def last(self):
        time.sleep(self.planned.length_s)

    def kill(self):
        with self.noted():
            self.machine.kill()

    def hang(self):
        self.machine.await_service()
        with self.noted(), self.machine.frozen():
            self.last()

    def full_disk(self):
        with self.noted(), self.machine.disk_fault("full"):
            self.last()

    def slow_disk(self):
        sync_ms = self.draw.choice((200, 1000, 3000, 12000))
        with self.noted(f"{sync_ms}ms"), self.machine.disk_fault("slow", sync_ms):
            self.last()
            # A sync that has begun takes its whole time.
            (self.machine.folder / "slow").write_bytes(b"")
            time.sleep(sync_ms / 1000)

    def clock_step(self):
        """The clock stays wrong until the next step."""
        with self.noted():
            self.machine.step_clock(self.draw.choice(CLOCK_STEPS_S))
            self.last()

    def unplug(self):
        sensor = self.draw.choice(self.machine.sensors)
        with self.noted(bed=sensor.bed):
            sensor.tell("unplug")
            self.last()
            sensor.tell("plug")

    def sensor(self):
        sensor = self.draw.choice(self.machine.sensors)
        fault = self.draw.choice(sensor.faults)
        with self.noted(fault, sensor.bed):
            if fault == "freeze":
                sensor.emulator.signal(signal.SIGSTOP)
                self.last()
                sensor.emulator.signal(signal.SIGCONT)
            else:
                sensor.tell(fault)
                if fault not in MOMENTARY:
                    self.last()
                    sensor.tell(f"clear {fault}")

    def dead_sink(self):
        receivers = self.machine.receivers
        name, how = self.draw.choice([("webhook", "down"), ("webhook", "silent"),
                                      ("webhook", "refusing"), ("hl7", "down"), ("hl7", "silent")])
        with self.noted(f"{name}_{how}"):
            if how == "down":
                getattr(receivers, name).stop()
                self.last()
                getattr(receivers, name).start()
            else:
                receivers.failing[name] = how
                self.last()
                del receivers.failing[name]

    def partition(self):
        forgets = self.draw.random() < 0.5
        with self.noted("forgetful" if forgets else "plain"), self.machine.link.cut(forgets):
            self.last()

    def reconfigure(self):
        self.machine.await_service()
        if self.draw.random() < 0.25:
            with self.noted("file"):
                self.machine.write_settings(high_bpm=self.draw.choice([110, 120, 130]))
                self.machine.service.signal(signal.SIGHUP)
            return
        radar = self.draw.choice([each.bed for each in self.machine.sensors if "radar" in each.bed])
        variant, change = self.draw.choice([
            ("rate", {"x4m03.fps": self.draw.randint(17, 24)}),
            ("zone", {"zone.near_m": self.draw.uniform(0.4, 0.8),
                      "zone.far_m": self.draw.uniform(2.5, 3.5)}),
            ("threshold", {"parameters.occupancy.threshold_db": self.draw.uniform(8, 11)}),
        ])
        with self.noted(variant, radar):
            try:
                self.machine.client.update_sensor(radar, change)
            except vitals.Error as error:
                # The other fault of a pair, or the last one, may have struck what the change needs.
                if error.code not in ("FAILED_PRECONDITION", "UNAVAILABLE", "DEADLINE_EXCEEDED"):
                    raise

    def bad_client(self):
        """Sends noise to the API, and then stops reading three streams and vanishes."""
        room = self.machine
        room.await_service()
        with self.noted():
            host, port = room.address.split(":")
            with contextlib.suppress(OSError), socket.create_connection((host, port), 5) as line:
                line.sendall(self.draw.randbytes(5000))
            readers = [room.start(BIN / "vitalsctl", "--server", room.address, *each) for each in
                       (["watch"], ["alerts", "--follow"], ["frames", room.sensors[0].bed])]
            time.sleep(1)
            for reader in readers:
                reader.signal(signal.SIGSTOP)
            self.last()
            for reader in readers:
                reader.process.kill()
                reader.process.wait()
