"""A ward of real programs on loopback: rooms with emulated sensors, receivers and a station."""

import json
import random
import threading
import time
import urllib.request
from dataclasses import dataclass

import vitals
from harness import BIN
from machine import Machine
from network import Link, unused_port
from peers import Hl7Receiver, WebReceiver, accept
from plan import arrests_of
from record import STATION, Arrest, Patient, Record

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))

STREAM_FAULTS = ("mute", "repeat", "junk", "freeze")
RADAR_FAULTS = (*STREAM_FAULTS, "corrupt", "cut", "drop", "reset", "stall", "jam")

# The first rooms each have one more bed, with one of these and a patient who never arrests.
OTHER_SENSORS = (
    ("ppg", "ppg_serial: {device: %s}"),
    ("oximeter --model berrymed", "oximeter: {device: %s, model: berrymed}"),
    ("doppler --carrier 24e9", "doppler_serial: {device: %s, carrier_hz: 24e9}"),
)


@dataclass
class Sensor:
    bed: str  # also the name of the sensor and of its port
    source: str
    faults: tuple
    emulator: object

    def tell(self, line):
        self.emulator.process.stdin.write(f"{line}\n".encode())
        self.emulator.process.stdin.flush()


class Receivers:
    """A room's webhook and HL7 receiver. Either can also take a message and never answer."""

    def __init__(self):
        self.failing = {}  # how, by "webhook" or "hl7"
        self.posts = []
        self.reports = []
        self.webhook = WebReceiver(self.answer_post)
        self.hl7 = Hl7Receiver(self.answer_report)

    def answer_post(self, post):
        how = self.failing.get("webhook")
        if how is None:
            self.posts.append(json.loads(post.body))
            return 204, {}, b""
        while how == "silent" and "webhook" in self.failing:
            time.sleep(0.1)
        return 503, {}, b""

    async def answer_report(self, message, writer):
        if "hl7" not in self.failing:
            self.reports.append(message)
            await accept(message, writer)


class PatientRoom(Machine):
    def __init__(self, ward, name):
        super().__init__(ward.folder / name, ward.noter_of_deaths(name))
        self.name = name
        self.sensors = []
        self.receivers = Receivers()
        port = unused_port()
        self.address = f"127.0.0.1:{port}"
        self.link = Link(port)
        self.client = vitals.Client(self.address, timeout_s=20)

    def add_sensor(self, bed, emulator, source, faults, *options):
        program = self.start(BIN / "vitals-sim", *emulator.split(), "--link", self.folder / bed,
                             *map(str, options))
        program.prints(" on ")
        self.sensors.append(Sensor(bed, source % bed, faults, program))

    def write_settings(self, high_bpm=130):
        sensors = [f"{{id: {each.bed}, bed: {each.bed}, {each.source}}}" for each in self.sensors]
        (self.folder / "next.yaml").write_text(
            f"state_dir: state\ngrpc: {{listen: '{self.address}'}}\n"
            f"metrics: {{listen: '127.0.0.1:0'}}\nsensors: [{', '.join(sensors)}]\n"
            f"bed_defaults: {{adult: {{heart_rate: {{high_bpm: {high_bpm}}}}}}}\n"
            f"evidence: {{quota_mib: 64}}\nhospital: {{device_name: {self.name}}}\n"
            f"webhooks: [{{name: pager, url: '{self.receivers.webhook.url}'}}]\n"
            f"hl7: {{address: '{self.receivers.hl7.address}'}}\n")
        (self.folder / "next.yaml").replace(self.folder / "vitalsd.yaml")


class Ward:
    def __init__(self, folder):
        self.folder = folder
        self.began = time.monotonic()
        self.record = Record()
        self.rooms = {}
        self.is_over = threading.Event()
        self.station = Machine(folder / STATION, self.noter_of_deaths(STATION))
        self.station_port = unused_port()

    def now(self):
        return time.monotonic() - self.began

    def say(self, text):
        print(f"{self.now():7.1f} {text}", flush=True)

    def note_mishap(self, text):
        self.say(text)
        self.record.mishaps.append(f"at {self.now():.1f} s, {text}")

    def noter_of_deaths(self, place):
        def note(program, was_expected):
            self.record.deaths.append((self.now(), place))
            if not was_expected:
                self.note_mishap(f"{program.log} ended with {program.process.returncode}")

        return note

    def open_room(self, name, radars, seed, length_s):
        others = OTHER_SENSORS[len(self.rooms):][:1]
        room = self.rooms[name] = PatientRoom(self, name)
        draw = random.Random(f"{seed} {name}")
        scripts = {}
        for bed in (f"{name}-radar-{number + 1}" for number in range(radars)):
            self.record.patients[bed] = patient = Patient(name, draw.randint(58, 90))
            scripts[bed] = arrests_of(bed, seed, length_s)
            events = [f"--event=arrest:{start}:{end - start:.1f}" for start, end in scripts[bed]]
            room.add_sensor(bed, "x4m03", "x4m03: {device: %s}", RADAR_FAULTS, *events,
                            "--heart-rate", patient.heart_bpm, "--seed", draw.randrange(10**6))
        for emulator, source in others:
            bed = f"{name}-{emulator.split()[0]}"
            self.record.patients[bed] = patient = Patient(name, draw.randint(58, 90))
            room.add_sensor(bed, emulator, source, STREAM_FAULTS, "--heart-rate", patient.heart_bpm)
        room.write_settings()
        room.serve(BIN / "vitalsd", "--config", room.folder / "vitalsd.yaml", has_watchdog=True)
        for sensor in room.sensors[:radars]:
            sensor.emulator.prints("streaming")  # with which its scene begins
            now = self.now()
            self.record.patients[sensor.bed].arrests = [
                Arrest(now + start, now + end) for start, end in scripts[sensor.bed]]
        room.await_service()

    def open_station(self):
        daemons = [f"--daemon={name}={room.link.address}" for name, room in self.rooms.items()]
        self.station.serve(BIN / "vitals-ward", *daemons, "--state-dir", "state", "--listen",
                           f"127.0.0.1:{self.station_port}", has_watchdog=False)
        self.station.await_service()

    def ask_station(self, route, body=None):
        """Raises OSError or HTTPException."""
        request = urllib.request.Request(
            f"http://127.0.0.1:{self.station_port}/api/{route}",
            body and json.dumps(body).encode(), {"Content-Type": "application/json"})
        with DIRECT.open(request, timeout=3) as reply:
            return json.load(reply)

    def keep_doing(self, step, period_s, until=None):
        """In a thread of its own, until that event is set or the campaign is over."""
        def repeat():
            try:
                while not (until or self.is_over).wait(period_s):
                    step()
            except Exception as failure:
                if self.is_over.is_set():
                    return
                self.note_mishap(f"the rig has failed: {failure!r}")
                raise

        thread = threading.Thread(target=repeat, daemon=True)
        thread.start()
        return thread

    def close(self):
        self.is_over.set()
        for machine in (self.station, *self.rooms.values()):
            machine.switch_off()
