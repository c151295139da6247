"""The daemon hangs, is killed and is rebooted, in the middle of an arrest."""

import time

import pytest
from bedroom import SENSORS, SETTINGS, UNITS, eventually
from records import (assert_nothing_is_lost, assert_the_arrest_is_known, assert_the_state_is_whole,
                     records_of, saved_trends)

WATCHDOG_S = 20
# What an emulated processor may add.
SLACK_S = 3


@pytest.fixture(scope="module", autouse=True)
def history(room, apnea):
    room.ctl("admit", "bed-1", "--name", "Test patient")
    room.ctl("set", "--bed", "bed-2", "display_name=Fenêtre")
    room.ctl("ack", room.await_alert("SENSOR_OFFLINE", "bed-3")["id"])
    eventually(lambda: saved_trends(room, "bed-2"), "trends")
    room.sign_in()


def await_relay(room, is_on):
    eventually(lambda: room.machine.relay_is_on() == is_on, "the relay", every_s=0.05)


def test_the_relay_is_off_while_an_alarm_is_unanswered(room):
    await_relay(room, True)
    alarm = room.ctl("test-alarm", "bed-3")[0]
    await_relay(room, False)
    room.ctl("ack", alarm["id"])
    await_relay(room, True)


@pytest.mark.parametrize("signal, limit_s, cause",
                         [("STOP", WATCHDOG_S, "watchdog"), ("KILL", 0, "signal")])
def test_a_hung_or_killed_daemon_drops_the_relay_and_comes_back(room, apnea, signal, limit_s,
                                                                cause):
    before = records_of(room)
    restarts = int(room.property_of("vitalsd", "NRestarts"))
    await_relay(room, True)
    room.run(f"kill -{signal} {room.property_of('vitalsd', 'MainPID')}")
    start = time.monotonic()
    await_relay(room, False)
    dropped_s = time.monotonic() - start
    room.await_daemon()
    print(f"relay off after {dropped_s:.1f} s, answering after {time.monotonic() - start:.1f} s")
    assert dropped_s < limit_s + SLACK_S
    assert_the_arrest_is_known(room, apnea)
    assert int(room.property_of("vitalsd", "NRestarts")) == restarts + 1
    assert f"Failed with result '{cause}'" in room.run("journalctl -u vitalsd")
    assert_nothing_is_lost(room, before)
    assert_the_state_is_whole(room)
    await_relay(room, True)
    room.await_at_station(apnea)


def test_a_killed_ward_server_comes_back_with_its_logins(room, apnea):
    room.run(f"kill -KILL {room.property_of('vitals-ward', 'MainPID')}")
    room.await_at_station(apnea)
    assert room.property_of("vitals-ward", "NRestarts") == "1"


def test_a_reboot_loses_nothing(room, apnea):
    before = records_of(room)
    boot = room.run("cat /proc/sys/kernel/random/boot_id")
    room.machine.reboot()
    assert room.run("cat /proc/sys/kernel/random/boot_id") != boot
    room.await_daemon()
    assert_the_arrest_is_known(room, apnea)
    assert_nothing_is_lost(room, before)
    assert_the_state_is_whole(room)
    room.await_at_station(apnea)
    room.await_pulse()
    await_relay(room, True)
    assert_the_arrest_is_known(room, apnea)
    for unit in UNITS:
        assert room.property_of(unit, "NRestarts") == "0"
        assert "Deactivated successfully" in room.run(f"journalctl -b -1 -n 5 -u {unit}")


def test_a_gpio_line_is_off_for_an_alarm_and_while_no_daemon_runs(room):
    def await_line(is_on):
        eventually(lambda: room.machine.gpio_is_on(3) == is_on, "the line")

    room.machine.plug_in_gpio_chip()
    room.machine.write(SETTINGS, SENSORS + (
        "relays: [{gpio: {line: 3}, only: {category: physiological, beds: [bed-3]}}]"))
    room.run("systemctl restart vitalsd")
    await_line(True)
    alarm = room.ctl("test-alarm", "bed-3")[0]
    await_line(False)
    room.ctl("ack", alarm["id"])
    await_line(True)
    room.run("systemctl stop vitalsd")
    assert not room.machine.gpio_is_on(3)
    room.run("systemctl start vitalsd")
    await_line(True)
    # This chip keeps its outputs when their owner dies, and no new daemon comes to set them.
    room.run(f"echo 'mistake: [' >>{SETTINGS}; systemctl kill --signal KILL vitalsd")
    eventually(lambda: int(room.property_of("vitalsd", "NRestarts")) > 0, "an attempt to restart")
    assert not room.machine.gpio_is_on(3)
