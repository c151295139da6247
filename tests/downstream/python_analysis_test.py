"""vitals.analyze, vitals.report and vitals.Stream, as pip installs them."""

import importlib
import io
import json
import os
import shutil
import sys
import threading

import numpy as np
import pandas as pd
import pytest
import sleep_study
from harness import BIN, BUILD, SOURCE, run

BELT = sleep_study.belt_mm()
CHEST = {"kind": "chest", "rate": sleep_study.RATE_HZ}


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """That of a new environment. The copy keeps pip's leavings out of the checkout."""
    folder = tmp_path_factory.mktemp("native")
    package = shutil.copytree(SOURCE / "clients/python", folder / "copy/clients/python")
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder / "venv")
    run(folder / "venv/bin/python", "-m", "pip", "install", "--no-index", "--no-build-isolation",
        package, package / "native", env={**os.environ, "VITALS_BUILD_DIR": str(BUILD)})
    shutil.rmtree(folder / "copy")
    return folder / "venv/bin/python"


@pytest.fixture(scope="module")
def vitals(python):
    (installed,) = python.parents[1].glob("lib/*/site-packages")
    sys.path.insert(0, str(installed))
    return importlib.import_module("vitals")


def by_vitalsctl(command, path, *arguments):
    return run(BIN / "vitalsctl", command, path, *map(str, arguments)).stdout


def test_the_two_packages_are_of_one_version(vitals):
    version = importlib.import_module("vitals_native").__version__
    text = (SOURCE / "clients/python/native/pyproject.toml").read_text()
    assert f'\nversion = "{version}"' in text and f"vitalsd-client=={version}" in text


def test_an_array_gives_the_table_of_vitalsctl(vitals, tmp_path):
    np.savetxt(tmp_path / "belt.csv", BELT, header="displacement_mm", comments="")
    expected = pd.read_csv(io.StringIO(by_vitalsctl(
        "analyze", tmp_path / "belt.csv", "--kind", "chest", "--rate", 10, "--alerts", "--format",
        "csv")))
    table = pd.DataFrame(vitals.analyze(pd.Series(BELT), alerts=True, **CHEST))
    assert list(table) == list(expected)
    for column in ("t_s", "respiration_rate_bpm", "present", "apnea"):
        np.testing.assert_allclose(table[column], expected[column], atol=0.051)
    assert list(table.alerts) == list(expected.alerts.fillna(""))
    assert table.apnea.sum() > 10


def test_arrays_give_the_report_of_their_file(vitals, tmp_path):
    study = sleep_study.write_edf(tmp_path / "study.edf")
    expected = json.loads(by_vitalsctl("report", study, "--json"))
    assert vitals.report(study).figures == {
        key: value for key, value in expected.items() if not isinstance(value, list)}
    night = vitals.report(BELT, spo2=sleep_study.spo2_percent(), **CHEST)
    counted = pd.DataFrame(night.episodes).query("counted")
    assert dict(zip(counted.kind, counted.lowest_spo2_percent)) == {"apnea": 87, "hypopnea": 92}
    assert len(pd.DataFrame(night.trends)) > 100 and "<svg" in night.html


def test_a_data_frame_keeps_its_names_and_a_saturation_in_it_is_not_dropped_quietly(vitals):
    table = pd.DataFrame({"other": 0.0, "chest_m": BELT[:900] / 1000, "spo2": 96})
    with pytest.warns(vitals.InputWarning, match="'spo2' is left out"):
        readings = vitals.analyze(table, column="chest_m", **CHEST)
    assert readings["respiration_rate_bpm"][-1] == pytest.approx(12, abs=0.3)


def test_a_stream_gives_the_same_whatever_its_blocks(vitals):
    belt = BELT[:4000].copy()
    belt[1000:1100] = np.nan
    with pytest.warns(vitals.InputWarning, match="the array.*gaps: 100"):
        whole = pd.DataFrame(vitals.analyze(belt, alerts=True, **CHEST))
    stream = vitals.Stream(alerts=True, **CHEST)
    cuts = np.sort(np.random.default_rng(1).integers(0, belt.size, 300))
    parts = [stream.push(block) for block in np.split(belt, cuts)] + [stream.finish()]
    pd.testing.assert_frame_equal(pd.concat(map(pd.DataFrame, parts), ignore_index=True), whole)
    assert stream.report().figures["longest_apnea_s"] == pytest.approx(25, abs=4)
    with pytest.raises(vitals.Error, match="has ended"):
        stream.push(belt)


def test_a_radar_shows_any_stage_as_an_array_or_a_stream(vitals):
    times_s = np.arange(17 * 60)[:, None] / 17
    random = np.random.default_rng(1)
    chest = 2e-3 * np.exp(-((np.arange(56) - 25) / 2) ** 2 + 1j * np.sin(np.pi * times_s / 2))
    frames = chest + 1e-3 + 2e-5 * random.normal(size=(*chest.shape, 2)) @ [1, 1j]
    options = {"kind": "uwb", "rate": 17, "range_start_m": 0.2, "carrier_hz": 7.29e9,
               "edges": ["zone.echoes", "chest.motion"]}
    for readings in (vitals.analyze(frames, **options), vitals.Stream(**options).push(frames)):
        assert readings["respiration_rate_bpm"][-1] == pytest.approx(15, abs=0.5)
        echoes = readings.outputs["zone.echoes"]
        assert echoes.values.shape == (len(echoes.times_s), len(echoes.ranges_m))
        liveliest = np.argmax(echoes.values.std(axis=0))
        assert echoes.ranges_m[liveliest] == pytest.approx(1.49, abs=0.06)
        assert readings.outputs["chest.motion"].channels == ["displacement"]


def test_other_threads_run_meanwhile(vitals):
    stream, block, started = vitals.Stream(**CHEST), np.tile(BELT, 2), threading.Event()
    done = []

    def work():
        started.set()
        done.append(stream.push(block))

    # With so long an interval, this thread gets the interpreter back only if the other lets go.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)
    worker = threading.Thread(target=work)
    worker.start()
    started.wait()
    seen_at_work = not done
    sys.setswitchinterval(interval)
    worker.join()
    assert seen_at_work and done


@pytest.mark.parametrize("source, options, words", [
    (BELT, {"kind": "chest"}, "give rate,"), (BELT, {"rate": 10}, "give kind"),
    (BELT, CHEST | {"rate": -1}, "rate is -1"), (BELT, CHEST | {"rat": 1}, "no option 'rat'"),
    (BELT, CHEST | {"edges": ["chest.moton"]}, "chest.motion"),
    (BELT, CHEST | {"settings": {"apnea.least_share": 9}}, "least_share"),
    (BELT, CHEST | {"zone_m": 2}, "wrong type"), (["a", "b"], CHEST, "must hold numbers"),
    (np.zeros((3, 4, 5)), CHEST, "the array"), ("no-such.edf", {}, "no-such.edf"),
    (BELT, CHEST | {"spo2": np.full(BELT.size, 96)}, "spo2_rate"), (None, CHEST, "no samples"),
])
def test_a_mistake_is_named(vitals, source, options, words):
    with pytest.raises(vitals.Error, match=words):
        vitals.analyze(source, **options)


def test_the_example_goes_from_an_edf_file_to_a_plot_and_a_report(python, tmp_path):
    script = shutil.copy(SOURCE / "clients/python/examples/night_from_edf.py", tmp_path)
    study = sleep_study.write_edf(tmp_path / "study.edf")
    done = run(python, script, study, cwd=tmp_path, env={**os.environ, "MPLBACKEND": "Agg"})
    assert "87 %" in done.stdout
    assert (tmp_path / "study.png").read_bytes().startswith(b"\x89PNG")
    assert "Hypopnea" in (tmp_path / "study.html").read_text()
