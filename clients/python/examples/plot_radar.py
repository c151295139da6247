"""Draws what moves in front of a radar, by distance and time. It needs Matplotlib."""

import argparse
import sys

import numpy as np
from matplotlib.figure import Figure

import vitals

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("sensor")
parser.add_argument("picture", help="the file to write, such as radar.png")
parser.add_argument("--seconds", type=float, default=20)
options = parser.parse_args()

frames: list[vitals.Frame] = []
try:
    with vitals.Client() as client:
        for frame in client.stream_frames(options.sensor):
            if frame.ranges_m is None:
                sys.exit(f"{options.sensor} has no range bins; name a UWB radar")
            if frame.restarted or (frames and frame.format != frames[0].format):
                frames.clear()
            frames.append(frame)
            if frame.time_s - frames[0].time_s >= options.seconds:
                break
except vitals.Error as error:
    sys.exit(str(error))

echoes = np.concatenate([frame.values for frame in frames])
times_s = np.concatenate([frame.times_s for frame in frames])
motion = np.abs(echoes - echoes.mean(axis=0))  # walls and furniture do not change

figure = Figure(figsize=(8, 4), layout="constrained")
axes = figure.subplots()
figure.colorbar(axes.pcolormesh(times_s, frames[0].ranges_m, motion.T), label="Moving echo")
axes.set(title=f"{options.sensor} ({frames[0].provenance})", xlabel="s", ylabel="m")
figure.savefig(options.picture)
