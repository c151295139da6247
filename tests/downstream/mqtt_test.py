import json
import signal
import socket

import jinja2
import pytest
from broker import ROOT, Broker
from harness import (
    APNEA, BIN, EMPTY, SLEEPER, UNPLUGGED, eventually, run, sensors, write_secret,
)

ANNOUNCE = "home_assistant: true"


@pytest.fixture(scope="module")
def ward(shared_room):
    broker = Broker(shared_room).start()
    subscriber = broker.subscribe()
    shared_room.start_daemon(broker.settings(ANNOUNCE) + sensors(SLEEPER, APNEA, EMPTY, UNPLUGGED))
    subscriber.first("beds/bed-1/vitals", lambda bed: bed["heart_rate_bpm"]["value"])
    subscriber.first("beds/bed.2/alerts", lambda bed: bed["alerts"])
    subscriber.first("beds/empty/occupancy", lambda bed: bed["occupancy"] == "vacant")
    yield subscriber
    shared_room.daemon.stop()


def test_publishes_each_bed_and_never_guesses(ward):
    sleeper = ward.first("beds/bed-1/vitals", lambda bed: bed["heart_rate_bpm"]["value"])
    assert sleeper["heart_rate_bpm"]["value"] == pytest.approx(68, abs=5)
    assert sleeper["provenance"] == "simulation"
    assert ward.payloads("beds/bed.2/occupancy")[-1]["occupancy"] == "occupied"
    assert ward.payloads("beds/bed.2/vitals")[-1]["apnea"] is True
    assert {bed["occupancy"] for bed in ward.payloads("beds/unplugged/occupancy")} == {"unknown"}
    unplugged = ward.payloads("beds/unplugged/vitals")[-1]
    assert unplugged["heart_rate_bpm"] == dict(value=None, confidence=0, status="sensor_offline")
    assert unplugged["apnea"] is None
    assert (unplugged["breathing_masked"], unplugged["breathing_paradoxical"]) == (False, False)
    assert unplugged["irregular_pulse"] is None
    people = ward.payloads("beds/unplugged/occupancy")[-1]
    assert (people["phase"], people["others_in_view"]) == ("unknown", None)


def test_leaves_nothing_of_a_person_with_the_broker(ward):
    messages = ward.messages(f"{ROOT}/beds/")
    assert {(message.qos, message.retained) for message in messages} == {(0, False)}
    assert all(json.loads(message.text)["provenance"] for message in messages)


def test_publishes_what_happens_to_an_alert(ward, shared_room):
    raised = ward.first("alert_events", lambda event: event["alert"]["type"] == "apnea")
    assert (raised["change"], raised["bed_id"]) == ("raised", "bed.2")
    shared_room.ctl("ack", str(raised["alert"]["id"]))
    assert ward.first("alert_events", lambda event: event["change"] == "acknowledged")
    assert ward.first("beds/bed.2/alerts", lambda bed: bed["alerts"][:1] and
                      bed["alerts"][0]["acknowledged"])
    assert ward.first("alerts")["alerts"] == []


@pytest.mark.parametrize("entity, state", [
    ("bed-1_occupancy", "ON"), ("empty_occupancy", "OFF"), ("unplugged_occupancy", "None"),
    ("bed_2e2_apnea", "ON"), ("bed-1_apnea", "OFF"), ("unplugged_apnea", "None"),
    ("bed_2e2_alert", "ON"), ("bed-1_alert", "OFF"),
    ("unplugged_heart_rate", "None"), ("bed_2e2_respiration_rate", "None"), ("bed-1_spo2", "None"),
])
def test_home_assistants_templates_give_the_state(ward, entity, state):
    topic = f"/vitalsd_room/{entity}/config"
    config = json.loads(next(m.text for m in ward.messages("homeassistant/") if topic in m.topic))
    payload = json.loads(ward.messages(config["state_topic"])[-1].text)

    def render(key):
        template = jinja2.Template(config[key], undefined=jinja2.StrictUndefined)
        return template.render(value_json=payload)

    assert render("value_template") == state
    assert json.loads(render("json_attributes_template"))["provenance"] == payload["provenance"]
    assert ("(simulation)" in config["device"]["name"]) == (payload["provenance"] == "simulation")
    assert ward.messages(config["availability_topic"])[-1].text == "online"


def test_discovery_follows_the_beds(room):
    broker = Broker(room).start()
    subscriber = broker.subscribe()
    foreign = "homeassistant/sensor/vitalsd_room/lamp/config"
    broker.publish("-r", "-t", foreign, "-m", "[not ours")

    def announced():
        configs = broker.retained()
        assert configs.pop(foreign)
        return sorted(t.split("/")[3].split("_")[0] for t in configs if t.endswith("/config"))

    room.start_daemon(broker.settings(ANNOUNCE) + sensors(SLEEPER, EMPTY, UNPLUGGED))
    eventually(lambda: announced() == 6 * ["bed-1"] + 6 * ["empty"] + 6 * ["unplugged"])
    room.ctl("delete", "radar-1")
    eventually(lambda: announced() == 6 * ["empty"] + 6 * ["unplugged"])
    assert room.daemon.stop() == 0
    subscriber.await_status("offline")

    room.start_daemon(broker.settings(ANNOUNCE) + sensors(UNPLUGGED))
    eventually(lambda: announced() == 6 * ["unplugged"])
    before = len(subscriber.messages("homeassistant/binary_sensor/vitalsd_room/unplugged_"))
    broker.publish("-t", "homeassistant/status", "-m", "online")
    eventually(lambda: len(subscriber.messages(
        "homeassistant/binary_sensor/vitalsd_room/unplugged_")) > before)

    room.daemon.signal(signal.SIGKILL)
    subscriber.await_status("offline")
    assert broker.retained()[f"{ROOT}/status"] == "offline"


def test_alerts_outlast_an_absent_broker(room):
    broker = Broker(room)
    daemon = room.start_daemon(broker.settings() + sensors(APNEA))
    daemon.prints(r"\(apnea.* is raised")
    assert "\nvitals_mqtt_connected 0" in room.metrics()
    assert daemon.output().count("no connection to the MQTT broker") == 1

    daemon.signal(signal.SIGSTOP)  # so that the subscriber comes first
    broker.start()
    subscriber = broker.subscribe()
    broker.program.prints("New client connected")
    assert broker.retained() == {}
    daemon.signal(signal.SIGCONT)
    assert subscriber.first("alert_events")["sequence"] == 1
    assert "\nvitals_mqtt_connected 1" in room.metrics()


def test_a_standby_and_a_test_alarm_are_published_without_the_patient(room):
    broker = Broker(room).start()
    subscriber = broker.subscribe()
    room.start_daemon(broker.settings(ANNOUNCE) + sensors(SLEEPER))
    room.ctl("admit", "bed-1", "--name", "Unmistakable", "--patient-id", "Unmistakable-1")
    room.ctl("standby", "bed-1", "--for", "10m", "--reason", "washing Unmistakable")
    room.ctl("test-alarm", "bed-1")
    assert subscriber.first("alert_events")["alert"]["test"] is True
    bed = subscriber.first("beds/bed-1/alerts", lambda bed: bed["alerts"])
    assert bed["standby"] and bed["standby_end_time"] > bed["time"]
    assert not [message for message in subscriber.messages("") if "Unmistakable" in message.text]


def test_a_stalled_broker_gets_no_backlog(room):
    broker = Broker(room).start()
    subscriber = broker.subscribe()
    daemon = room.start_daemon(broker.settings() + sensors(UNPLUGGED))
    subscriber.first("beds/unplugged/vitals")
    broker.program.signal(signal.SIGSTOP)
    stalled = room.ctl_json("watch", "--count", "2")[-1]["time"]
    daemon.prints("has not answered")
    given_up = room.ctl_json("watch", "--count", "1")[-1]["time"]
    broker.program.signal(signal.SIGCONT)

    subscriber.first("beds/unplugged/vitals", lambda bed: bed["time"] > given_up)
    times = [bed["time"] for bed in subscriber.payloads("beds/unplugged/vitals")]
    assert len([time for time in times if stalled < time < given_up[:23]]) <= 1
    subscriber.await_status("online")


def assert_unhindered(room):
    """A daemon that waited for its connection would be ended by its own alarm, and not exit 0."""
    eventually(lambda: room.ctl_json("watch", "--count", "1")[0]["occupancy"].endswith("OCCUPIED"))
    assert "\nvitals_mqtt_connected 0" in room.metrics()
    assert room.daemon.stop() == 0


def test_a_black_hole_holds_up_nothing(room):
    # A full queue of connections makes the kernel drop further attempts without a word.
    with socket.create_server(("127.0.0.1", 0), backlog=0) as hole:
        with socket.create_connection(hole.getsockname()):
            port = hole.getsockname()[1]
            room.start_daemon(f"mqtt: {{broker: '127.0.0.1:{port}'}}\n" + sensors(APNEA))
            assert_unhindered(room)


def test_a_hung_name_lookup_holds_up_nothing(room):
    resolver = room.folder / "resolver.so"
    run("cc", "-shared", "-fPIC", "-xc", "-", "-o", resolver, input=r"""
        #define _GNU_SOURCE
        #include <dlfcn.h>
        #include <string.h>
        #include <unistd.h>
        int getaddrinfo(const char* name, const char* service, const void* hints, void* found) {
          while (name && !strcmp(name, "broker.invalid")) write(2, "looking\n", 8), pause();
          typeof(&getaddrinfo) real = dlsym(RTLD_NEXT, "getaddrinfo");
          return real(name, service, hints, found);
        }""")
    settings = "mqtt: {broker: broker.invalid, tls: {}}\n" + sensors(APNEA)
    room.start_daemon(settings, LD_PRELOAD=str(resolver)).prints("looking")
    assert_unhindered(room)


def test_tls_and_a_password(room):
    tls, _ = room.make_credentials("tls")
    room.make_credentials("other")
    run("mosquitto_passwd", "-c", "-b", room.folder / "users", "room", "s3cret wörd")
    broker = Broker(room, (
        f"cafile {tls}/ca.crt\ncertfile {tls}/server.crt\nkeyfile {tls}/server.key\n"
        f"require_certificate true\npassword_file {room.folder}/users"
    )).start()
    write_secret(room.folder / "password", b"wrong s3cret")

    def start(ca):
        login = "username: room, password_file: password, home_assistant: true, tls: {%s}"
        files = f"{ca}certificate: tls/admin.crt, key: tls/admin.key"
        settings = broker.settings(login % files, "localhost")
        return room.start_daemon(f"log_level: debug\n{settings}{sensors(UNPLUGGED)}")

    for untrusting in ("ca: other/ca.crt, ", ""):
        start(untrusting).prints("no connection.*certificate verify failed")
        assert room.daemon.stop() == 0
    start("ca: tls/ca.crt, ").prints("not authorised.*mqtt.password_file")
    write_secret(room.folder / "password", "\ufeffs3cret wörd\r\n".encode())
    subscriber = broker.subscribe(
        "--cafile", tls / "ca.crt", "--cert", tls / "admin.crt", "--key", tls / "admin.key",
        "-u", "room", "-P", "s3cret wörd",
    )
    eventually(lambda: len(subscriber.payloads("beds/unplugged/occupancy")) >= 3)
    assert "s3cret" not in room.daemon.output() + room.metrics()


@pytest.mark.parametrize("settings, advice", [
    ("", "mqtt.broker: give HOST or HOST:PORT"),
    ("broker: 'mqtt://me:s3cret@localhost'", "no scheme and no login"),
    ("broker: 'localhost:65536'", "mqtt.broker"),
    ("broker: broker.invalid", "set 'mqtt.tls'"),
    ("broker: '[::1]', node: a/b", "mqtt.node"),
    ("broker: localhost, topic_prefix: 'a/#'", "mqtt.topic_prefix"),
    ("broker: localhost, password_file: private", "needs a 'username'"),
    ("broker: localhost, username: u, password_file: absent", "No such file"),
    ("broker: localhost, username: u, password_file: shared", "chmod 600"),
    ("broker: localhost, username: u, password_file: two-lines", "one line of UTF-8"),
    ("broker: localhost, tls: {ca: private}", "mqtt.tls.ca: the file holds no PEM"),
])
def test_a_mistake_is_named(room, settings, advice):
    for name in ("private", "shared", "two-lines"):
        write_secret(room.folder / name, b"s3cret\n" * (2 if name == "two-lines" else 1))
    (room.folder / "shared").chmod(0o644)
    config = room.configure(f"mqtt: {{{settings}}}")
    errors = run(BIN / "vitalsd", "--check", "--config", config, status=1).stderr
    assert advice in errors and "vitalsd.yaml:3" in errors and "s3cret" not in errors
