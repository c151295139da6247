#!/usr/bin/python3
"""Checks that a longer recording, or a week in a daemon, takes more time but no more memory."""

import argparse
import re
import subprocess
import sys
import tempfile
import time
import wave
from pathlib import Path

import numpy as np
from scipy import signal

sys.path.append(str(Path(__file__).resolve().parents[1] / "downstream"))
sys.dont_write_bytecode = True

from harness import BIN, Room  # noqa: E402

MOST_GROWTH_MB = 2
WEEK_S = 7 * 86400
noise = np.random.default_rng(1).standard_normal


def chest_m(times_s):
    return 2e-3 * np.sin(2 * np.pi * times_s / 4) + 1e-4 * np.sin(2 * np.pi * 1.2 * times_s)


def write_radar(path, minutes):
    times_s = np.arange(17 * 60) / 17
    echo = 2e-3 * np.exp(-(((np.arange(56) - 26) / 2) ** 2))
    turns = np.exp(4j * np.pi * chest_m(times_s) / 0.041)
    records = np.zeros(len(times_s), "<u4, <u4, <u4, (112,)<f4")
    records["f2"] = 112
    with open(path, "wb") as file:
        for minute in range(minutes):
            frames = np.outer(turns, echo)
            records["f1"] = 1 + minute * len(times_s) + np.arange(len(times_s))
            records["f3"] = np.hstack([frames.real, frames.imag]) + 2e-5 * noise((len(turns), 112))
            records.tofile(file)
    return ["--rate", "17"]


def write_ppg(path, minutes):
    times_s = np.arange(125 * 60 * minutes) / 125
    age = (1.2 * times_s) % 1 / 0.15
    pulse = 7 * age**2 * np.exp(2 - 2 * age) + 0.05 * noise(len(times_s))
    np.savetxt(path, np.c_[times_s, pulse], "%.3f", ",", header="time_s,ppg", comments="")
    return ["--kind", "ppg"]


def write_sonar(path, minutes):
    def chirp(since_s):
        swell = np.sin(np.pi * np.clip(since_s / 0.02, 0, 1)) ** 2
        return swell * signal.chirp(since_s, 18e3, 0.02, 21e3)

    times_s = np.arange(48000 * 60) / 48000
    since_s = times_s % 0.1
    sound = 8000 * chirp(since_s) + 400 * chirp(since_s - 2 * (0.6 + chest_m(times_s)) / 343)
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, 48000, 0, "NONE", ""))
        for _ in range(minutes):
            file.writeframes((sound + 10 * noise(len(sound))).astype("<i2").tobytes())
    return ["--kind", "sonar"]


def analyze(path, write, minutes):
    """CPU seconds, peak megabytes, and the share of seconds that have a rate."""
    command = [BIN / "vitalsctl", "analyze", path, "--format", "csv", *write(path, minutes)]
    done = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", *command],
                          capture_output=True, text=True, check=True)
    user_s, system_s, peak_kib = map(float, done.stderr.split()[-3:])
    rows = [row.split(",") for row in done.stdout.splitlines()[1:]]
    with_rate = sum(any(row[1:3]) for row in rows) / (60 * minutes)
    return user_s + system_s, peak_kib * 1024 / 1e6, with_rate


def recordings(folder):
    met = True
    for name, write, minutes in (("radar.dat", write_radar, 30), ("ppg.csv", write_ppg, 60),
                                 ("sonar.wav", write_sonar, 5)):
        usual, long = (analyze(folder / name, write, times * minutes) for times in (1, 10))
        for times, (cpu_s, peak_mb, with_rate) in ((1, usual), (10, long)):
            print(f"{name:10} {times * minutes:4} min {cpu_s:6.2f} CPU s {peak_mb:5.1f} MB "
                  f"{with_rate:4.0%} with a rate", flush=True)
        met &= long[0] < 13 * usual[0] and long[1] - usual[1] < MOST_GROWTH_MB and long[2] > 0.75
    return met


def week(folder):
    room = Room(folder)
    daemon = room.start_daemon(
        "sensors: [{id: finger, bed: bed, scene: {kind: ppg, name: bed-exit, speed: 1000}}]")
    memory_mb = []
    try:
        while len(memory_mb) < WEEK_S / 86400:
            time.sleep(1)
            vitals = room.ctl_json("get", "finger")[0]["vitals"]
            if float(vitals.get("sensor_time", "0s")[:-1]) < 86400 * (len(memory_mb) + 1):
                continue
            status = Path(f"/proc/{daemon.process.pid}/status").read_text()
            memory_mb.append(int(re.search(r"VmRSS:\s+(\d+)", status)[1]) * 1024 / 1e6)
            print(f"day {len(memory_mb)}: {memory_mb[-1]:.1f} MB", flush=True)
    finally:
        daemon.stop()
    return memory_mb[-1] - memory_mb[0] < MOST_GROWTH_MB


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["recordings", "week"])
    check = {"recordings": recordings, "week": week}[parser.parse_args().what]
    with tempfile.TemporaryDirectory() as folder:
        met = check(Path(folder))
    print(f"The targets are {'met' if met else 'MISSED'}.")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
