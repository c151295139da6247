"""The files of researchers, written and read by the tools that they use."""

import csv
import io
import json
import os
import pty
import shutil
import subprocess

import mne
import numpy as np
import pytest
from harness import BIN, BUILD, run

RATE_HZ = 50
TIMES_S = np.arange(90 * RATE_HZ) / RATE_HZ
NOISE = np.random.default_rng(1).normal(size=TIMES_S.size)
BREATH = np.round(300 * np.sin(2 * np.pi * TIMES_S / 4) + 2 * NOISE)  # in 0.01 mm, 15 a minute
PULSE = np.round(50 * np.sin(2.4 * np.pi * TIMES_S) + 20 * np.sin(4.8 * np.pi * TIMES_S) + NOISE)


def ctl(*arguments, status=0):
    return run(BIN / "vitalsctl", *map(str, arguments), status=status)


def rows_of(*arguments, status=0):
    output = ctl("analyze", *arguments, "--format", "csv", status=status).stdout
    return list(csv.DictReader(io.StringIO(output)))


def last(column, *arguments):
    return float(rows_of(*arguments)[-1][column])


def write_record(path, signals):
    """`signals` has each label's gain, unit and digital samples."""
    np.column_stack([samples for _, _, samples in signals.values()]).astype("<i2").tofile(
        path.with_suffix(".dat"))
    lines = [f"{path.name} {len(signals)} {RATE_HZ} {TIMES_S.size} 22:30:00 02/03/2024"]
    lines += [f"{path.name}.dat 16 {gain}/{unit} 16 0 0 0 0 {label}"
              for label, (gain, unit, _) in signals.items()]
    path.with_suffix(".hea").write_text("\n".join(lines) + "\n")
    return path.with_suffix(".hea")


def converted_by_biosig(study, form):
    """BioSig garbles a WFDB record of several signals, so it gets the samples as BrainVision's."""
    header = study.with_suffix(".vhdr")
    header.write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile=study.dat\n"
        "DataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels=3\n"
        f"SamplingInterval={10 ** 6 // RATE_HZ}\n[Binary Infos]\nBinaryFormat=INT_16\n"
        "[Channel Infos]\nCh1=Thor,,0.1,uV\nCh2=Pleth,,1,uV\nCh3=SpO2,,0.01,%\n")
    path = study.with_name("converted." + form.lower())
    run("save2gdf", f"-f={form}", header, path)
    return path


@pytest.fixture
def study(tmp_path):
    saturation = np.select([TIMES_S < 20, TIMES_S < 40], [9700, 0], 8400)
    return write_record(tmp_path / "study", {
        "Thor": (100000, "mV", BREATH), "Pleth": (1, "mV", PULSE), "SpO2": (100, "%", saturation)})


@pytest.mark.parametrize("form", ["WFDB", "EDF", "BDF"])
def test_a_study_gives_its_rates_and_its_saturation_joins_the_bed(study, form):
    path = study
    if form != "WFDB":
        path = converted_by_biosig(study, form)
        assert mne.io.read_raw(path, verbose="error").ch_names == ["Thor", "Pleth", "SpO2"]
    assert "2 'Pleth' (50 Hz)" in ctl("analyze", path, status=2).stderr
    assert last("heart_rate_bpm", path, "--column", "Pleth") == pytest.approx(72, abs=1)
    for options in ([], ["--alerts"]):
        rows = rows_of(path, "--kind", "chest", *options)
        assert float(rows[-1]["respiration_rate_bpm"]) == pytest.approx(15, abs=0.5)
        assert [rows[second]["spo2_percent"] for second in (10, 30, 50)] == ["97", "", "84"]
    assert "spo2" in rows[-1]["alerts"]


def test_a_file_of_channels_may_be_the_second_sensor(study, tmp_path):
    np.save(tmp_path / "belt.npy", BREATH / 100)
    belt = [tmp_path / "belt.npy", "--kind", "chest", "--rate", RATE_HZ, "--with", study]
    assert last("spo2_percent", *belt) == 84
    row = rows_of(*belt, "--with-options", "--kind ppg")[-1]
    assert (round(float(row["heart_rate_bpm"])), row["spo2_percent"]) == (72, "84")


def test_mne_and_biosig_read_the_annotations(tmp_path):
    path = tmp_path / "episodes.edf"
    run(BUILD / "tests/bin/write_annotations", path)
    annotations = mne.read_annotations(path)
    assert list(annotations.onset) == [9.5 * index for index in range(3000)]
    assert set(annotations.duration) == {8.25}
    assert set(annotations.description) == {"Apnea"}
    header = run("save2gdf", "-JSON", path).stdout
    assert header.count('"Apnea"') == 3000
    assert "2024-03-02 22:30:1" in header


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "<f4", ">f4", "<f2", "i1", "u1", "<i2", ">i2",
                                   ">u2", "<i4", ">u4", ">i8", "<u8"])
def test_an_array_reads_as_its_table_does(tmp_path, dtype):
    values = PULSE + (100 if "u" in dtype else 0)
    np.savetxt(tmp_path / "pulse.csv", values, fmt="%d")
    np.save(tmp_path / "pulse.npy", values.astype(dtype))
    options = ["--kind", "ppg", "--rate", RATE_HZ]
    assert rows_of(tmp_path / "pulse.npy", *options) == rows_of(tmp_path / "pulse.csv", *options)


@pytest.mark.parametrize("order", ["C", "F"])
def test_an_array_may_have_columns_and_times(tmp_path, order):
    path = tmp_path / "columns.npy"
    columns = np.column_stack([TIMES_S, PULSE, BREATH * 1e-8])
    for array in (columns, columns.T):
        np.save(path, np.asarray(array, order=order))
        assert last("respiration_rate_bpm", path, "--kind", "chest", "--column", 3) == (
            pytest.approx(15, abs=0.5))
    assert "--column" in ctl("analyze", path, "--kind", "ppg", status=2).stderr


def test_an_array_may_be_a_radars_frames(tmp_path):
    random = np.random.default_rng(2)
    bins = np.arange(60)
    turn = 0.3 * 2 * np.sin(2 * np.pi * np.arange(60 * 17) / 17 / 4)
    frames = 3e-3 * np.outer(np.exp(1j * turn), np.exp(-((bins - 25) / 2) ** 2))
    frames += 2e-2 * np.exp(-(bins / 3) ** 2)
    frames += 2e-5 * random.normal(size=(*frames.shape, 2)) @ [1, 1j]
    frames = frames.astype("c8")
    results = []
    for array in (frames, np.asfortranarray(frames.astype(">c16")), frames.T,
                  np.hstack([frames.real, frames.imag])):
        np.save(tmp_path / "radar.npy", array)
        results.append(rows_of(tmp_path / "radar.npy", "--kind", "uwb", "--rate", 17))
    assert float(results[0][-1]["respiration_rate_bpm"]) == pytest.approx(15, abs=0.5)
    assert all(rows == results[0] for rows in results)


@pytest.mark.parametrize("array, damage, cause", [
    (np.array([{}]), lambda data: data, "pickled"),
    (np.zeros((4, 4, 4)), lambda data: data, "3 axes"),
    (PULSE, lambda data: data[:-8], "cut short"),
    (PULSE, lambda data: data.replace(b"4500,), }" + b" " * 9, b"4500000000000,), }"), "cut short"),
    (PULSE, lambda data: data + data, "longer than it says"),
])
def test_an_array_that_cannot_be_read_says_why(tmp_path, array, damage, cause):
    path = tmp_path / "bad.npy"
    np.save(path, array)
    path.write_bytes(damage(path.read_bytes()))
    assert cause in ctl("analyze", path, "--kind", "ppg", "--rate", 50, status=1).stderr


@pytest.fixture
def folder(study):
    folder = study.parent
    (folder / "ward").mkdir()
    for name in ("=1+1, b.csv", "ward/night.csv", ".hidden.csv", "ward/night.events.csv"):
        np.savetxt(folder / name, np.column_stack([TIMES_S, PULSE]), header="t_s ppg")
    for name in ("bad.edf", "study.atr", "README.md"):
        (folder / name).write_bytes(b"\1" * 500)
    (folder / "spo2.csv").write_text("t_s,spo2_percent\n0,97\n1,96\n2,97\n")
    return folder


def test_a_folder_gives_a_summary_whichever_files_fail(folder):
    options = ["--kind", "ppg", "--with", folder / "spo2.csv", "--output-dir", folder / "out"]
    rows = rows_of(folder, *options, status=1)
    assert [os.path.relpath(row["file"], folder) for row in rows] == [
        "=1+1, b.csv", "bad.edf", "study.hea", "ward/night.csv"]
    assert [bool(row["error"]) for row in rows] == [False, True, False, False]
    assert float(rows[2]["heart_rate_bpm"]) == pytest.approx(72, abs=1)
    assert rows_of(folder, *options, "--jobs", 1, status=1) == rows
    assert not (folder / "out/bad.vitals.csv").exists()
    alone = ctl("analyze", folder / "ward/night.csv", *options[:4], "--format", "csv")
    assert (folder / "out/ward/night.vitals.csv").read_text() == alone.stdout


def test_a_name_stays_text_in_each_format(folder, monkeypatch):
    monkeypatch.chdir(folder)
    files = ["=1+1, b.csv", "study.dat", "study.hea", "--kind", "ppg"]
    assert [row["file"] for row in rows_of(*files)] == ["'=1+1, b.csv", "study.hea"]
    objects = map(json.loads, ctl("analyze", *files, "--json").stdout.splitlines())
    assert [(row["file"], row["duration_s"], row["error"]) for row in objects] == [
        ("=1+1, b.csv", 89, None), ("study.hea", 89, None)]
    assert "\n=1+1, b.csv  ppg" in ctl("analyze", *files).stdout


def test_an_input_is_never_overwritten(folder):
    taken = shutil.copy(folder / "ward/night.csv", folder / "night.vitals.csv")
    before = taken.read_bytes()
    rows = rows_of(folder / "ward/night.csv", taken, "--output-dir", folder, status=1)
    assert "it is an input" in rows[0]["error"]
    assert taken.read_bytes() == before


def test_a_terminal_shows_a_bar_of_progress(folder):
    os.mkfifo(folder / "slow")
    screen, terminal = pty.openpty()
    command = [BIN / "vitalsctl", "analyze", folder / "slow", folder / "ward/night.csv"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=terminal):
        run("sh", "-c", 'exec >"$1"; sleep 1; cat "$0"', folder / "ward/night.csv", folder / "slow")
    assert b"of 2 recordings done" in os.read(screen, 4096)


def test_stages_and_graphs_need_no_daemon(tmp_path):
    assert "threshold_db" in ctl("stages", "occupancy").stdout
    line = "vitalsctl stages occ"
    typed = {**os.environ, "COMP_LINE": line, "COMP_POINT": str(len(line))}
    assert run(BIN / "vitalsctl", "completion", env=typed).stdout == "occupancy \n"
    graph = tmp_path / "mine.yaml"
    graph.write_text(ctl("check-graph", "chest", "--format", "yaml").stdout)
    assert ctl("check-graph", graph).stdout == ctl("check-graph", "chest").stdout
    assert ctl("check-graph", graph, "--format", "dot").stdout.startswith("digraph")
    graph.write_text(graph.read_text().replace("type: apnea", "type: apnoea"))
    assert "did you mean 'apnea'" in ctl("check-graph", graph, status=2).stderr
