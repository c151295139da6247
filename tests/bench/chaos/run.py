#!/usr/bin/python3
"""Throws seeded faults at a real daemon, and checks what it says meanwhile."""

import argparse
import random
import shutil
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[3]
sys.path += [str(SOURCE / "tests/downstream"), str(SOURCE / "clients/python/src")]
sys.dont_write_bytecode = True

import faults  # noqa: E402
import vitals  # noqa: E402
from checker import Checker  # noqa: E402
from harness import eventually  # noqa: E402
from rig import Rig  # noqa: E402
from vitals.v1.sensor_service_pb2 import SENSOR_STATE_ONLINE  # noqa: E402

RECOVERY_S = 60


class Chaos:
    def __init__(self, rig, seed, minutes):
        self.rig, self.seed = rig, seed
        self.checker = Checker(rig)
        self.client = vitals.Client(rig.server)
        self.faults = Counter()
        eventually(lambda: any(map(Checker.is_lasting_apnea, self.client.alerts())))
        self.ends = time.monotonic() + 60 * minutes

    def note(self, fault, target):
        self.faults[fault] += 1
        print(f"{time.monotonic() - self.checker.began:6.1f} {target}: {fault}", flush=True)

    def is_online(self, name):
        try:
            return self.client.sensor(name).state == SENSOR_STATE_ONLINE
        except vitals.Error:
            return False

    def await_recovery(self, name):
        deadline = time.monotonic() + RECOVERY_S
        while not (is_back := self.is_online(name)) and time.monotonic() < deadline:
            time.sleep(0.2)
        self.checker.expect(is_back, f"{name} is back within {RECOVERY_S} s")

    def inject_device_faults(self, device):
        generator = random.Random(f"{self.seed} {device.name}")
        while time.monotonic() < self.ends:
            time.sleep(generator.uniform(5, 50))
            self.note(faults.inject_device_fault(self.rig, device, generator), device.name)
            time.sleep(3)  # until the daemon has noticed a momentary one
            self.await_recovery(device.name)

    def inject_daemon_faults(self):
        generator = random.Random(f"{self.seed} daemon")
        while time.monotonic() < self.ends:
            for fault in generator.sample(faults.DAEMON_FAULTS, len(faults.DAEMON_FAULTS)):
                time.sleep(generator.uniform(2, 10))
                assert self.rig.daemon.process.poll() is None, self.rig.daemon.output()
                eventually(lambda: any(self.is_online(each.name) for each in self.rig.devices))
                fault(self.rig, self.client, generator)
                self.note(fault.__name__, "daemon")

    def run(self):
        with ThreadPoolExecutor(1 + len(self.rig.devices)) as pool:
            jobs = [pool.submit(self.inject_device_faults, device) for device in self.rig.devices]
            for job in (pool.submit(self.inject_daemon_faults), *jobs):
                job.result()
        latest = self.checker.latest
        for name in latest:
            eventually(lambda: latest[name].heart_rate_bpm.value is not None)
        self.checker.check_stored_alerts()
        self.checker.expect(self.checker.seen["updates of silent sensors"], "silences were seen")
        self.checker.expect(self.rig.daemon.stop() == 0, "the daemon stops cleanly")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--minutes", type=float, default=10)
    options = parser.parse_args()
    folder = Path(tempfile.mkdtemp(prefix="vitals-chaos-"))
    print(f"Logs are in {folder}, which is kept if a promise is broken.")
    rig = Rig(folder)
    try:
        chaos = Chaos(rig, options.seed, options.minutes)
        chaos.run()
    finally:
        for program in rig.programs:
            program.process.kill()
    print(f"{chaos.faults.total()} faults: {dict(chaos.faults)}\nSeen: {dict(chaos.checker.seen)}")
    if chaos.checker.broken:
        sys.exit(f"{len(chaos.checker.broken)} promises were BROKEN.")
    print("Every promise held.")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
