"""A made-up night of a chest belt and an oximeter."""

import numpy as np

RATE_HZ = 10
LENGTH_S = 1500
APNEA_S = (300, 325)
HYPOPNEA_S = (700, 720)


def belt_mm():
    times_s = np.arange(LENGTH_S * RATE_HZ) / RATE_HZ
    events = [(times_s >= start) & (times_s < end) for start, end in (APNEA_S, HYPOPNEA_S)]
    depth = np.select(events, [0, 0.5], 1)
    noise = np.random.default_rng(1).normal(0, 0.02, times_s.size)
    return np.round(3 * depth * np.sin(2 * np.pi * times_s / 5) + noise, 3)


def spo2_percent():
    percent = np.full(LENGTH_S, 96.0)
    percent[APNEA_S[1] + 5:APNEA_S[1] + 25] = 87
    percent[HYPOPNEA_S[1] + 5:HYPOPNEA_S[1] + 20] = 92
    return percent


def write_edf(path):
    """It begins at 23:50 on 2 March 2024, and has the belt in microvolts."""
    signals = [("Thor", "uV", -3276.8, 3276.7, RATE_HZ), ("SpO2", "%", -327.68, 327.67, 1)]
    header = f"{0:<8}{'X':<80}{'X':<80}02.03.2423.50.00{768:<8}{'':44}{LENGTH_S:<8}{1:<8}{2:<4}"
    columns = [(label, "", unit, low, high, -32768, 32767, "", rate, "")
               for label, unit, low, high, rate in signals]
    for width, fields in zip((16, 80, 8, 8, 8, 8, 8, 80, 8, 32), zip(*columns)):
        header += "".join(f"{field:<{width}}" for field in fields)
    records = np.column_stack([1000 * belt_mm().reshape(-1, RATE_HZ), 100 * spo2_percent()])
    path.write_bytes(header.encode() + np.round(records).astype("<i2").tobytes())
    return path
