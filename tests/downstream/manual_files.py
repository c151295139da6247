"""Made-up files with the names that the manual's commands use."""

import struct
import wave

import numpy as np
import sleep_study

LENGTH_S = 40
RADAR_HZ = 17.05


def times_s(rate_hz):
    return np.arange(round(LENGTH_S * rate_hz)) / rate_hz


def noise(shape, size):
    return np.random.default_rng(1).normal(0, size, shape)


def breath(rate_hz):
    return np.sin(2 * np.pi * times_s(rate_hz) / 4)


def pulse(rate_hz):
    return 2000 + 200 * np.exp(-4 * (times_s(rate_hz) * 1.2 % 1)) + noise(LENGTH_S * rate_hz, 2)


def write_table(path, **columns):
    np.savetxt(path, np.column_stack(list(columns.values())), "%.4f", ",",
               header=",".join(columns), comments="")


def write_radar(path):
    """Novelda's baseband I/Q, with a chest at 1.5 m."""
    bins = 0.386 + 0.05144 * np.arange(50)
    echoes = 2e-3 * np.outer(np.exp(1j * breath(RADAR_HZ)), np.exp(-((bins - 1.5) / 0.1) ** 2))
    frames = np.hstack([echoes.real, echoes.imag]) + noise((len(echoes), 2 * len(bins)), 2e-5)
    path.write_bytes(b"".join(
        struct.pack("<2I4f", counter, len(bins), 0.05144033, 2.916e9, 7.29e9, bins[0])
        + frame.astype("<f4").tobytes() for counter, frame in enumerate(frames, 1)))


def write_radar_folder(path):
    def name(text):
        return struct.pack("<I", len(text) + 1) + text + b"\0"

    path.mkdir()
    write_radar(path / "xethru_baseband_iq_1.dat")
    arrivals = b"".join(struct.pack("<B3I2QI", 1, 0x1, 0, 0, 0, 0, round(1000 * time))
                        for time in times_s(RADAR_HZ))
    (path / "xethru_recording_meta.dat").write_bytes(
        struct.pack("<2I", 0xA0B1C2D3, 13).ljust(85, b"\0") + name(b"night") + bytes(4) + arrivals
        + struct.pack("<BI", 3, 1) + name(b"xethru_baseband_iq_1.dat"))


def write_sonar(path):
    time_s = np.arange(1920) / 48000
    chirp = np.sin(2 * np.pi * (18000 + 2500 / 2 * time_s / 0.04) * time_s) * np.hanning(1920)
    sound = np.tile(np.pad(chirp, (0, 1920)), 100)
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, 48000, 0, "NONE", ""))
        file.writeframes((8000 * sound + noise(sound.size, 5)).astype("<i2").tobytes())


def write_wfdb(path):
    path.with_suffix(".dat").write_bytes(pulse(125).astype("<i2").tobytes())
    path.with_suffix(".hea").write_text(
        f"{path.name} 1 125 {125 * LENGTH_S}\n{path.name}.dat 16 1/NU 16 0 0 0 0 PLETH\n")


def write_edf_of_two_kinds(path):
    labels = ("Thor", "Pleth", "SpO2")
    header = f"{0:<8}{'X':<80}{'X':<80}02.03.2423.50.00{1024:<8}{'':44}{LENGTH_S:<8}{1:<8}{3:<4}"
    header += "".join(f"{label:<16}" for label in labels)
    for width, field in zip((80, 8, 8, 8, 8, 8, 80, 8, 32), ("", "", 0, 100, 0, 100, "", 50, "")):
        header += 3 * f"{field:<{width}}"
    path.write_bytes(header.encode() + bytes(2 * 3 * 50 * LENGTH_S))


def write_study(path):
    path.mkdir()
    for name in ("first.edf", "second.edf"):
        sleep_study.write_edf(path / name)


def write_labelled(path):
    path.mkdir()
    write_table(path / "finger.csv", ppg=pulse(25))
    write_table(path / "finger.truth.csv", t_start_s=[20], t_end_s=[38], heart_rate_bpm=[72],
                respiration_rate_bpm=[15])
    (path / "manifest.csv").write_text("id,file,args\nfinger,finger.csv,--kind ppg --rate 25\n")


def text(content):
    return lambda path: path.write_text(content)


WRITERS = {
    "belt.csv": lambda path: write_table(path, chest=3 * breath(10) + noise(10 * LENGTH_S, 0.02)),
    "belts.csv": lambda path: write_table(path, time=times_s(10), left=breath(10),
                                          right=2 * breath(10)),
    "bidmc01": write_wfdb,
    "finger.csv": lambda path: write_table(path, red=pulse(25) / 2, ir=pulse(25)),
    "iq.csv": lambda path: write_table(path, i=np.cos(breath(50)), q=np.sin(breath(50))),
    "labelled": write_labelled,
    "night.dat": write_radar,
    "night.edf": sleep_study.write_edf,
    "oximeter.csv": lambda path: write_table(path, t_s=times_s(1), spo2_percent=96 + breath(1)),
    "phone.wav": write_sonar,
    "radar.yaml": text("sensors: [{id: radar-1, scene: {seed: 2}}]\n"),
    "sensors.yaml": text("sensors: [{id: radar-1, x4m03: {device: /dev/ttyACM0}}]\n"),
    "study": write_study,
    "study.edf": write_edf_of_two_kinds,
    "ward.yaml": text("sensors:\n  - {id: radar-1, bed: bed-1, x4m03: {devise: /dev/ttyACM0}}\n"),
    "xethru_recording_20260301_220000": write_radar_folder,
}


def provide(folder, words):
    """Writes each of these files that the words name, unless it is there."""
    for name in {word.rstrip("/") for word in words} & WRITERS.keys():
        if not (folder / name).exists():
            WRITERS[name](folder / name)
