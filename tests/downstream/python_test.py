import importlib
import itertools
import shutil
import signal
import sys
from datetime import datetime, timedelta

import numpy as np
import pytest
from harness import APNEA, BIN, EMPTY, SLEEPER, SOURCE, UNPLUGGED, eventually, run, sensors

PACKAGE = SOURCE / "clients/python"
FINGER = "{id: finger, bed: bed-5, scene: {kind: ppg}}"


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """That of a new environment, into which pip has put the package from a git URL."""
    folder = tmp_path_factory.mktemp("python")
    # A repository of its own, so that edits which are not yet committed are tested too.
    shutil.copytree(PACKAGE, folder / "git/clients/python")
    shutil.copy(SOURCE / ".gitignore", folder / "git")
    git = ("git", "-C", folder / "git", "-c", "user.name=test", "-c", "user.email=test@invalid")
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *command)
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder / "venv")
    run(folder / "venv/bin/python", "-m", "pip", "install", "--no-index", "--no-build-isolation",
        f"git+file://{folder}/git#subdirectory=clients/python")
    return folder / "venv/bin/python"


@pytest.fixture(scope="module")
def vitals(python):
    (installed,) = python.parents[1].glob("lib/*/site-packages")
    sys.path.insert(0, str(installed))
    assert (installed / "vitals/py.typed").exists()
    assert (installed / "vitals/v1/vitals_pb2.pyi").exists()
    return importlib.import_module("vitals")


@pytest.fixture(scope="module")
def client(vitals, shared_room):
    shared_room.start_daemon(sensors(SLEEPER, APNEA, UNPLUGGED, FINGER))
    with vitals.Client(shared_room.server) as client:
        yield client


def example(room, python, name, *arguments, server=None):
    script = PACKAGE / f"examples/{name}.py"
    return room.start(python, script, *arguments, VITALS_SERVER=server or room.server)


def test_works_without_its_compiled_part_and_says_how_to_get_that(vitals, client):
    assert client.night_report("bed-1", start=datetime.now() - timedelta(hours=1)).bed_id == "bed-1"
    with pytest.raises(vitals.Error, match="pip install clients/python/native"):
        vitals.analyze([0.0], kind="chest", rate=10)


def test_has_not_drifted_from_the_project(tmp_path):
    run(PACKAGE / "generate.sh", tmp_path)
    made = {file.name: file.read_text() for file in (tmp_path / "vitals/v1").iterdir()}
    kept = {file.name: file.read_text() for file in PACKAGE.glob("src/vitals/v1/*_pb2.py*")}
    assert sorted(made) == sorted(kept), "run clients/python/generate.sh"
    assert [name for name in made if made[name] != kept[name]] == [], "run generate.sh"
    version = run(BIN / "vitalsd", "--version").stdout.split()[1]
    assert f'\nversion = "{version}"' in (PACKAGE / "pyproject.toml").read_text()


def test_example_prints_vitals(python, client, shared_room):
    printing = example(shared_room, python, "print_vitals")
    assert printing.prints(r"bed-1 \(simulation\): occupied, heart (6[3-9]|7[0-3])\b.*breathing 1")
    assert printing.prints(r"unplugged \(device\): unknown, heart sensor offline")
    printing.stop()


def test_example_plots_radar_frames(python, client, shared_room):
    plotting = example(shared_room, python, "plot_radar", "radar-1", "radar.png")
    assert plotting.process.wait(120) == 0
    assert (shared_room.folder / "radar.png").read_bytes().startswith(b"\x89PNG")


def test_example_changes_a_setting(python, client, shared_room):
    assert example(shared_room, python, "change_setting", "radar-1", "12").prints("radar-1: 12 dB")
    assert "threshold_db: 12" in shared_room.ctl("get", "radar-1").stdout


def test_example_reacts_to_occupancy_and_to_a_hung_daemon(python, room):
    room.start_daemon(sensors("{id: radar, bed: bed, scene: {name: bed-exit, speed: 15}}"))
    reacting = example(room, python, "react_to_occupancy")
    reacting.prints("occupied: night light on\n(.*\n)*bed is vacant: night light off")
    room.daemon.signal(signal.SIGSTOP)
    reacting.prints("no answer from vitalsd.*\nbed is unknown: night light on")
    room.daemon.signal(signal.SIGCONT)
    assert reacting.prints("no answer(.*\n)+bed is (occupied|vacant)")


def test_a_missing_value_is_none(client):
    bed = next(client.stream_vitals("unplugged"))
    assert (bed.heart_rate_bpm.value, bed.apnea, bed.occupancy) == (None, None, "unknown")
    assert bed.pause_s is None


def test_frames_are_arrays_that_show_the_chest(client):
    frames = list(itertools.islice(client.stream_frames("radar-1"), 200))
    echoes = np.concatenate([frame.values for frame in frames])
    assert echoes.dtype == np.complex64 and echoes.shape == (200, len(frames[-1].ranges_m))
    assert frames[-1].ranges_m[echoes.std(axis=0).argmax()] == pytest.approx(1.5, abs=0.2)
    assert frames[-1].provenance == "simulation"

    pulse = next(client.stream_frames("finger"))
    assert pulse.values.dtype == np.float32 and pulse.ranges_m is None
    assert pulse.values.shape == (len(pulse.times_s), len(pulse.format.channels))


def test_alerts_resume_where_they_stopped(client):
    (alert,) = eventually(lambda: [a for a in client.alerts() if a.title == "Apnea"])
    snapshot = next(client.stream_alerts())
    client.acknowledge(alert.id, "night shift")
    events = (event for message in client.stream_alerts(snapshot) for event in message.events)
    acknowledged = next(event for event in events if event.alert.id == alert.id)
    assert acknowledged.alert.acknowledgement.actor == "night shift"


def test_an_operator_pauses_an_apnea_and_declares_its_bed_empty(vitals, room):
    room.start_daemon(sensors(APNEA))
    with vitals.Client(room.server) as client:
        (alert,) = eventually(lambda: [a for a in client.alerts() if a.title == "Apnea"])
        bed = next(bed for bed in client.stream_vitals() if bed.apnea)
        assert bed.pause_s >= 10 and bed.last_known_occupancy == "occupied"
        assert client.pause(alert.id, "Kim", 30).pause.actor == "Kim"
        client.declare_empty("bed.2", "Kim")
        assert alert.id not in [a.id for a in client.alerts()]


def test_a_stay_from_admission_to_erasure(vitals, room):
    room.start_daemon(sensors(SLEEPER, EMPTY))
    with vitals.Client(room.server) as client:
        admitted = client.admit("bed-1", "Kim", name="Test Patient", profile="child")
        stay = client.correct_stay("bed-1", "Kim", patient_id="T-001").stay
        assert (stay.name, stay.patient_id) == ("Test Patient", "T-001")
        with pytest.raises(vitals.Error) as failure:
            client.discharge("bed-1", "Lee", etag=admitted.care_etag)
        assert failure.value.code == "ABORTED"

        client.update_limits("bed-1", "Kim", {"heart_rate.high_bpm": 147, "apnea.enabled": False})
        bed = client.update_limits("bed-1", "Kim", {"apnea.enabled": None})
        assert bed.changed_alerts == ["heart_rate"]
        client.begin_standby("bed-1", "Kim", "Washing", 75)
        left_s = next(filter(None, (bed.standby_left_s for bed in client.stream_vitals("bed-1"))))
        assert 0 < left_s <= 75
        assert not client.end_standby("bed-1", "Kim").vitals.HasField("standby")
        assert list(client.episodes(stay_id=stay.id, start=datetime.now() - timedelta(hours=1)))
        assert not list(client.episodes("bed-1", end=datetime.now() - timedelta(hours=1)))

        assert client.transfer("bed-1", "empty", "Kim").limits.heart_rate.high_bpm == 147
        assert not client.reset_limits("empty", "Kim").changed_alerts
        assert not client.discharge("empty", "Lee").HasField("stay")
        assert next(client.actions(stay_id=stay.id)).actor == "Lee"
        assert client.export_stay(stay.id, "Kim").stay.name == "Test Patient"
        client.erase_identity(stay.id, "Kim")
        assert [(stay.name, stay.identity_erased) for stay in client.stays()] == [("", True)]

        alarm = client.raise_test_alarm("bed-1", "Kim", "low")
        assert alarm.test and client.pause(alarm.id, "Kim").HasField("pause")
        assert not client.end_pause(alarm.id, "Kim").HasField("pause")
        room.ctl("delete", "radar-3")
        client.delete_bed("empty", "Kim")
        assert [bed.id for bed in client.beds()] == ["bed-1"]


def test_a_transfer_between_daemons_never_loses_the_patient(vitals, client, room):
    class Meddling(vitals.Client):
        def call(self, request, response):
            source.update_limits("bed-1", "Lee", {"heart_rate.high_bpm": 147})
            return super().call(request, response)

    room.start_daemon(sensors(SLEEPER))
    with vitals.Client(room.server) as source, Meddling(client.server) as meddling:
        source.admit("bed-1", "Kim", name="Test Patient", profile="child")
        with pytest.raises(vitals.Error, match="still admitted to bed-1 .* and not to absent"):
            source.transfer("bed-1", "absent", "Kim", to=client, force=True)
        with pytest.raises(vitals.Error, match="now admitted to bed-5 .* was not discharged"):
            source.transfer("bed-1", "bed-5", "Kim", to=meddling, force=True)
        assert source.bed("bed-1").stay.name == client.bed("bed-5").stay.name == "Test Patient"
        client.discharge("bed-5", "Kim", force=True)

        arrived = source.transfer("bed-1", "bed-5", "Kim", to=client, force=True)
        assert arrived.stay.profile == vitals.v1.bed_config_pb2.PROFILE_CHILD
        assert arrived.limits.heart_rate.high_bpm == 147
        assert not source.bed("bed-1").HasField("stay")


def test_says_who_is_at_the_bed(vitals):
    message = importlib.import_module("vitals.v1.vitals_pb2").BedVitals
    visit = vitals.BedVitals.of(
        message(phase="BED_PHASE_ATTENDED", others_in_view=1, breathing={"masked": True}))
    assert (visit.phase, visit.others_in_view, visit.breathing_masked) == ("attended", 1, True)
    from_earlier_daemon = vitals.BedVitals.of(message())
    assert (from_earlier_daemon.phase, from_earlier_daemon.others_in_view) == ("unknown", None)


def test_leaving_a_loop_ends_the_call(client, shared_room):
    for _ in client.stream_vitals():
        assert 'vitals_subscribers{stream="vitals"} 1' in shared_room.metrics()
        break
    eventually(lambda: 'vitals_subscribers{stream="vitals"} 0' in shared_room.metrics())


def test_updates_and_pages(vitals, client):
    path = "alerts.heart_rate.high_bpm"
    for value, in_force in ((110, 110), (None, 130)):
        bed = client.update_bed("bed-1", {path: value})
        assert bed.effective_alerts.heart_rate.high_bpm == in_force
    api = vitals.v1.bed_service_pb2
    pages = client.pages(api.ListBedsRequest(page_size=3), api.ListBedsResponse)
    assert [len(page.beds) for page in pages] == [3, 1]


@pytest.mark.parametrize("attempt, code, words", [
    (lambda client: next(client.stream_vitals("bed1")), "NOT_FOUND", "'bed-1'"),
    (lambda client: client.update_sensor("radar-4", {"x4m03.fps": 999}), "INVALID_ARGUMENT", "250"),
    (lambda client: client.update_sensor("radar-4", {"x4m03.fsp": 1}), "INVALID_ARGUMENT", "fsp"),
    (lambda client: client.update_sensor("radar-4", {"bed": "b"}, '"99"'), "ABORTED", "changed"),
    (lambda client: client.admit("bed-1", "Kim", profile="baby"), "INVALID_ARGUMENT", "infant"),
    (lambda client: type(client)("http://bed"), "INVALID_ARGUMENT", "HOST:PORT"),
    (lambda client: type(client)(ca="absent.crt"), "INVALID_ARGUMENT", "cannot read"),
])
def test_a_failure_says_why(vitals, client, attempt, code, words):
    with pytest.raises(vitals.Error, match=words) as failure:
        attempt(client)
    assert failure.value.code == code


def test_tls_with_a_token_or_a_certificate(vitals, room):
    tls, settings = room.make_credentials("tls")
    room.start_daemon(sensors(UNPLUGGED), grpc=settings.split("grpc:\n")[1])
    server = room.server.replace("127.0.0.1", "localhost")
    token = tls / "admin.token"
    token.write_text(token.read_text().strip() + "\r\n", encoding="utf-16")
    for login in ({"token_file": token}, {"cert": tls / "admin.crt", "key": tls / "admin.key"}):
        with vitals.Client(server, ca=tls / "ca.crt", **login) as client:
            assert [bed.id for bed in client.beds()] == ["unplugged"]
            assert next(client.stream_vitals()).bed_id == "unplugged"
    with pytest.raises(vitals.Error) as failure:
        vitals.Client(server, ca=tls / "ca.crt").beds()
    assert failure.value.reason == "UNKNOWN_CALLER"
    with pytest.raises(vitals.Error, match="If it uses TLS"):
        vitals.Client(server).beds()
