"""A daemon on emulated devices, each with a sleeper of their own pulse who stays in bed."""

import threading
import time
from dataclasses import dataclass, field

from harness import BIN, BUILD, Room, free_port

STREAM_FAULTS = ("unplug", "mute", "repeat", "junk", "freeze")
RADAR_FAULTS = (*STREAM_FAULTS, "corrupt", "cut", "drop", "reset", "stall", "jam")


@dataclass
class Device:
    name: str  # also that of its port, its sensor and its bed
    heart_bpm: int
    emulator: str
    source: str
    faults: tuple = STREAM_FAULTS
    program: object = None
    silences: list = field(default_factory=list)  # [from, until], on the monotonic clock

    def silent_for_s(self, now):
        return max((now - start for start, end in self.silences if start <= now < end), default=0)


def devices():
    radar = "x4m03: {device: %s}"
    return [
        Device("sleeper", 62, "x4m03 --scene rest", radar, RADAR_FAULTS),
        Device("apneas", 74, "x4m03 --scene apnea", radar, RADAR_FAULTS),
        Device("stopped", 90, "x4m03 --event apnea:45", radar, RADAR_FAULTS),
        Device("board", 105, "ppg", "ppg_serial: {device: %s}"),
        Device("finger", 140, "oximeter --model berrymed",
               "oximeter: {device: %s, model: berrymed}"),
        Device("doppler", 70, "doppler --carrier 24e9",
               "doppler_serial: {device: %s, carrier_hz: 24e9}"),
    ]


class Rig(Room):
    def __init__(self, folder):
        super().__init__(folder)
        self.server = f"127.0.0.1:{free_port()}"
        self.devices = devices()
        self.starting = threading.Lock()
        self.step_clock(0)
        for device in self.devices:
            device.program = self.start(
                BIN / "vitals-sim", *device.emulator.split(), "--link", folder / device.name,
                "--heart-rate", str(device.heart_bpm),
            )
            device.program.prints(" on ")
        self.write_settings(high_bpm=130)
        self.start_daemon()

    def start(self, *command, **variables):
        with self.starting:
            return super().start(*command, **variables)

    def write_settings(self, high_bpm):
        sensors = [f"{{id: {d.name}, bed: {d.name}, {d.source % d.name}}}" for d in self.devices]
        (self.folder / "vitalsd.yaml").write_text(
            f"state_dir: state\ngrpc: {{listen: '{self.server}'}}\n"
            f"metrics: {{listen: '127.0.0.1:0'}}\nsensors: [{', '.join(sensors)}]\n"
            f"beds: [{{id: board, alerts: {{heart_rate: {{high_bpm: {high_bpm}}}}}}}]\n"
        )

    def start_daemon(self):
        self.daemon = self.start(
            BIN / "vitalsd", "--config", self.folder / "vitalsd.yaml",
            LD_PRELOAD=str(BUILD / "tests/bench/libstepped_clock.so"),
            VITALS_CLOCK_STEP=str(self.folder / "clock"),
        )
        self.daemon.prints("ready:")

    def step_clock(self, seconds):
        (self.folder / "clock.new").write_text(str(seconds))
        (self.folder / "clock.new").replace(self.folder / "clock")

    def silence(self, device):
        """Call it as the device stops sending, and the result just before it may send again."""
        span = [time.monotonic(), float("inf")]
        device.silences.append(span)
        return lambda: span.__setitem__(1, time.monotonic())
