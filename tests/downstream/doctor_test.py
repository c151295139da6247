"""`vitalsctl doctor`, and its support bundle."""

import json
import os
import tarfile

import pytest
from harness import (BIN, SANITIZED, SLEEPER, UNPLUGGED, eventually, free_port, run, sensors,
                     write_secret)


def doctor(server, *arguments, status):
    done = run(BIN / "vitalsctl", "--server", server, "--json", "doctor", *arguments, status=status)
    return [json.loads(line) for line in done.stdout.splitlines()]


def told(checks, result, topic, subject=None):
    """All the words of the checks of that sort."""
    return " ".join(
        check.get(part, "") for check in checks for part in ("finding", "quote", "remedy")
        if (check["result"], check["topic"]) == (f"RESULT_{result}", f"TOPIC_{topic}")
        and subject in (None, check.get("subject"))
    )


def nobody_there():
    return f"127.0.0.1:{free_port()}"


def short_lived_certificate(folder):
    run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
        "-nodes", "-subj", "/CN=old", "-days", "3", "-keyout", "old.key", "-out", "old.crt",
        cwd=folder)


def test_a_daemon_tells_what_is_wrong_and_how_to_mend_it(room):
    short_lived_certificate(room.folder)
    daemon = room.start_daemon(
        sensors(SLEEPER, UNPLUGGED)
        + f"mqtt: {{broker: '{nobody_there()}', tls: {{ca: old.crt}}}}\n"
        f"webhooks: [{{url: 'http://{nobody_there()}', name: pager}}]")
    daemon.prints("webhook pager: cannot connect")
    daemon.prints("is not there")
    eventually(lambda: room.ctl_json("get", "radar-1")[0]["state"] == "SENSOR_STATE_ONLINE")
    checks = doctor(room.server, status=1)
    assert "answers" in told(checks, "OK", "DAEMON")
    assert "no-such-port is not there" in told(checks, "FAILED", "DEVICE", "radar-4")
    assert "watches no patient" in told(checks, "WARNING", "DEVICE", "radar-1")
    assert "Renew it" in told(checks, "WARNING", "CERTIFICATE", "mqtt.tls.ca")
    assert told(checks, "FAILED", "SINK", "mqtt") and told(checks, "OK", "SINK", "metrics")
    assert "check that it is running" in told(checks, "FAILED", "SINK", "webhook pager")
    assert {"TOPIC_CLOCK", "TOPIC_DISK"} <= {check["topic"] for check in checks}
    assert "To mend: Renew it" in room.ctl("doctor", status=1).stdout


@pytest.mark.skipif(SANITIZED, reason="faketime cannot start inside a sanitizer")
def test_warnings_have_a_status_of_their_own_and_clocks_are_compared(room):
    room.start_daemon(sensors(SLEEPER))
    doctor(room.server, status=3)
    late = run("faketime", "-f", "-1h", BIN / "vitalsctl", "--server", room.server, "doctor",
               status=3, env={**os.environ, "FAKETIME_DONT_FAKE_MONOTONIC": "1"})
    assert " s ahead of this machine's" in late.stdout


def test_checks_the_file_and_the_machine_when_the_daemon_is_down(room):
    short_lived_certificate(room.folder)
    (room.folder / "old.key").chmod(0o644)
    (room.folder / "state").write_text("in the way")
    config = room.configure(sensors(UNPLUGGED), "  tls: {certificate: old.crt, key: old.key}")
    checks = doctor(nobody_there(), "--config", config, status=1)
    assert "systemctl status vitalsd" in told(checks, "FAILED", "DAEMON")
    assert "--ca" in told(checks, "WARNING", "DAEMON")
    assert "grpc.tls.key" in told(checks, "FAILED", "CONFIGURATION")
    assert "Plug the device in" in told(checks, "FAILED", "DEVICE", "radar-4")
    assert "chmod 600" in told(checks, "FAILED", "PERMISSIONS", "grpc.tls.key")
    assert "is not a folder" in told(checks, "FAILED", "DISK")
    assert "expires on" in told(checks, "WARNING", "CERTIFICATE", "grpc.tls.certificate")

    config.write_text("sensors: [{id: a, bedd: b}]")
    broken = doctor(nobody_there(), "--config", config, status=1)
    assert "vitalsd.yaml:1" in told(broken, "FAILED", "CONFIGURATION")
    missing = doctor(nobody_there(), "--config", room.folder / "absent", status=1)
    assert "--config" in told(missing, "UNKNOWN", "CONFIGURATION")


def test_judges_permissions_as_the_daemons_user(room):
    (room.folder / "port").touch(0o600)
    config = room.configure(sensors(
        "{id: shut, bed: a, x4m03: {device: port}}",
        "{id: open, bed: b, x4m03: {device: /dev/null}}",
    ))
    checks = doctor(nobody_there(), "--config", config, "--user", "nobody", status=1)
    assert "The file is valid" in told(checks, "OK", "CONFIGURATION")
    assert "The user nobody may not open" in told(checks, "FAILED", "PERMISSIONS", "shut")
    assert told(checks, "OK", "PERMISSIONS", "open")
    assert "may not write" in told(checks, "FAILED", "PERMISSIONS", "state_dir")


def test_is_of_use_to_a_caller_who_is_refused(room):
    tls, settings = room.make_credentials("tls")
    settings = settings.replace("role: admin", "role: viewer")
    room.start_daemon(sensors(UNPLUGGED), grpc=settings.split("grpc:\n")[1]).prints("is not there")
    server = room.server.replace("127.0.0.1", "localhost")
    trusting = ["--ca", tls / "ca.crt", "--config", room.folder / "vitalsd.yaml"]
    stranger = doctor(server, *trusting, status=1)
    assert "does not know you" in told(stranger, "FAILED", "DAEMON")
    assert told(stranger, "OK", "CERTIFICATE", "--ca")
    viewer = doctor(server, *trusting, "--token-file", tls / "admin.token", status=1)
    assert "only for an admin" in told(viewer, "WARNING", "DAEMON")
    assert "It is offline" in told(viewer, "FAILED", "DEVICE", "radar-4")


def unpacked(bundle):
    assert bundle.stat().st_mode & 0o077 == 0
    listed = run("tar", "tf", bundle).stdout.split()
    with tarfile.open(bundle) as archive:
        assert archive.getnames() == listed
        return {name.split("/")[1]: archive.extractfile(name).read().decode() for name in listed}


@pytest.mark.parametrize("state", ["running", "down", "mistyped", "refused"])
def test_a_bundle_has_no_secret_and_no_identity(room, state):
    tls, settings = room.make_credentials("tls")
    write_secret(room.folder / "Planted-file", b"Planted-password")
    (room.folder / "Planted-patient.csv").write_text("Planted\n" + "1\n2\n" * 100)
    camera = f"rtsp://Planted:Planted@{nobody_there()}/Planted?Planted=a@Planted"
    hook = f"http://Planted:Planted@{nobody_there()}/Planted?Planted"
    room.start_daemon(
        sensors(
            SLEEPER,
            f"{{id: camera, bed: bed-2, camera: {{input: '{camera}'}}}}",
            "{id: film, bed: bed-3, camera: {input: Planted-patient.mp4}}",
            "{id: night, bed: bed-4, replay: {path: Planted-patient.csv, kind: ppg, rate_hz: 100}}",
        )
        + f"beds: [{{id: bed-1, display_name: Planted label}}]\nallow: {{urls: ['{camera}']}}\n"
        f"mqtt: {{broker: '{nobody_there()}', username: Planted, password_file: Planted-file}}\n"
        f"webhooks: [{{url: '{hook}', template: '[\"Planted\"]', token_file: Planted-file}}]\n"
        f"fhir: {{url: '{hook}', patient_id_system: 'urn:Planted', token_file: Planted-file}}\n"
        f"hl7: {{address: '{nobody_there()}'}}\nhospital: {{locations: {{bed-1: Planted^1^A}}}}",
        grpc=settings.split("grpc:\n")[1],
    ).prints("Planted-patient.mp4")
    room.server = room.server.replace("127.0.0.1", "localhost")
    login = ["--ca", tls / "ca.crt", "--token-file", tls / "admin.token"]
    room.ctl(*login, "admit", "bed-1", "--name", "Planted name", "--patient-id", "Planted-id")
    room.ctl(*login, "standby", "bed-1", "--for", "5m", "--reason", "Planted", "--by", "Planted")
    room.ctl(*login, "set", "--bed", "bed-2", "display_name=Planted")
    (room.folder / "state/outbox").mkdir(exist_ok=True)
    (room.folder / "state/outbox/Planted").write_text("Planted")
    config = room.folder / "vitalsd.yaml"
    if state != "running":
        room.daemon.stop()
    if state == "mistyped":
        config.write_text(config.read_text().replace("username: Planted", "Planted: Planted"))
    if state == "refused":
        config.write_text(config.read_text().replace("Planted label", '"Planted\\tlabel"'))

    bundle = room.folder / "support.tar"
    room.ctl(*login, "doctor", "--config", config, "--bundle", bundle, status=1)
    files = unpacked(bundle)
    assert set(files) == {"checks.jsonl", "machine.txt"} | {
        "running": {"daemon.json", "devices.jsonl", "sensors.jsonl", "settings.yaml"},
        "mistyped": set(),
    }.get(state, {"settings.yaml"})
    assert state == "mistyped" or "radar-1" in files["settings.yaml"]
    token_hash = settings.split("sha256: ")[1].strip("\"'")[:32]
    token = (tls / "admin.token").read_text().strip()
    for secret in ("Planted", token, token_hash, "PRIVATE KEY", "heart_rate_bpm"):
        assert secret not in "".join(files.values())
