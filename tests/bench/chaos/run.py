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

import mischief  # noqa: E402
import vitals  # noqa: E402
from harness import eventually  # noqa: E402
from rig import Rig  # noqa: E402
from vitals.v1.sensor_service_pb2 import SENSOR_STATE_ONLINE  # noqa: E402
from witness import Witness  # noqa: E402

COMEBACK_S = 60


class Chaos:
    def __init__(self, rig, seed, minutes):
        self.rig, self.seed = rig, seed
        self.witness = Witness(rig)
        self.client = vitals.Client(rig.server)
        self.faults = Counter()
        eventually(lambda: any(map(Witness.is_lasting_apnea, self.client.alerts())))
        self.ends = time.monotonic() + 60 * minutes

    def note(self, fault, victim):
        self.faults[fault] += 1
        print(f"{time.monotonic() - self.witness.began:6.1f} {victim}: {fault}", flush=True)

    def is_online(self, name):
        try:
            return self.client.sensor(name).state == SENSOR_STATE_ONLINE
        except vitals.Error:
            return False

    def await_comeback(self, name):
        deadline = time.monotonic() + COMEBACK_S
        while not (is_back := self.is_online(name)) and time.monotonic() < deadline:
            time.sleep(0.2)
        self.witness.expect(is_back, f"{name} is back within {COMEBACK_S} s")

    def trouble_device(self, device):
        dice = random.Random(f"{self.seed} {device.name}")
        while time.monotonic() < self.ends:
            time.sleep(dice.uniform(5, 50))
            self.note(mischief.upset_device(self.rig, device, dice), device.name)
            time.sleep(3)  # until the daemon has noticed a momentary one
            self.await_comeback(device.name)

    def trouble_daemon(self):
        dice = random.Random(f"{self.seed} daemon")
        while time.monotonic() < self.ends:
            for fault in dice.sample(mischief.OF_THE_DAEMON, len(mischief.OF_THE_DAEMON)):
                time.sleep(dice.uniform(2, 10))
                assert self.rig.daemon.process.poll() is None, self.rig.daemon.output()
                eventually(lambda: any(self.is_online(each.name) for each in self.rig.devices))
                fault(self.rig, self.client, dice)
                self.note(fault.__name__, "daemon")

    def run(self):
        with ThreadPoolExecutor(1 + len(self.rig.devices)) as pool:
            jobs = [pool.submit(self.trouble_device, device) for device in self.rig.devices]
            for job in (pool.submit(self.trouble_daemon), *jobs):
                job.result()
        latest = self.witness.latest
        for name in latest:
            eventually(lambda: latest[name].heart_rate_bpm.value is not None)
        self.witness.check_stored_alerts()
        self.witness.expect(self.witness.seen["updates of silent sensors"], "silences were seen")
        self.witness.expect(self.rig.daemon.stop() == 0, "the daemon stops cleanly")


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
    print(f"{chaos.faults.total()} faults: {dict(chaos.faults)}\nSeen: {dict(chaos.witness.seen)}")
    if chaos.witness.broken:
        sys.exit(f"{len(chaos.witness.broken)} promises were BROKEN.")
    print("Every promise held.")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
