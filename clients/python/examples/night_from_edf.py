"""Plots the night in a sleep study's EDF file, and writes its report.

usage: night_from_edf.py NIGHT.edf [CHANNEL]
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import vitals

path = Path(sys.argv[1])
channel = sys.argv[2] if len(sys.argv) > 2 else ""

readings = vitals.analyze(path, kind="chest", column=channel, edges=["breath_wave.wave"])
seconds = pd.DataFrame(readings).set_index("t_s")
wave = readings.outputs["breath_wave.wave"]
night = vitals.report(path, kind="chest", column=channel)
events = pd.DataFrame(night.episodes).query("counted")

figure, (chest, rate, oxygen) = plt.subplots(3, sharex=True, figsize=(12, 6), layout="constrained")
chest.plot(wave.times_s / 60, wave.values[:, 0], linewidth=0.3)
for event in events.itertuples():
    chest.axvspan(event.start_s / 60, event.end_s / 60, color="tab:red", alpha=0.3, linewidth=0)
chest.set(ylabel="Chest", title=f"{path.name}: {len(events)} apneas and hypopneas")
rate.plot(seconds.index / 60, seconds.respiration_rate_bpm)
rate.set(ylabel="Breaths a minute", ylim=(0, None))
oxygen.plot(seconds.index / 60, seconds.spo2_percent)
oxygen.set(ylabel="SpO₂, %", xlabel="Minutes")
figure.savefig(f"{path.stem}.png")

Path(f"{path.stem}.html").write_text(night.html, encoding="utf-8")
print(night)
