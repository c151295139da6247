"""The power is cut in the middle of a write, again and again, while an arrest goes on."""

import random

import pytest
from bedroom import eventually
from records import assert_the_arrest_is_known, assert_the_state_is_whole
from workload import Workload

# Enough for each job of the workload to go round.
MOST_WRITES = 800


@pytest.fixture(scope="module")
def workload(room):
    return Workload(room)


def cut_during(room, workload, writes, is_kept):
    """Returns how many blocks the disk lost, once the daemon answers again."""
    workload.leave_an_alarm_open()
    room.machine.disk.after_writes(writes, room.machine.cut_power)
    workload.start()
    workload.await_power_cut()
    lost = room.machine.disk.lose_cache(is_kept)
    room.machine.power_on()
    room.await_daemon()
    return lost


def test_no_power_cut_loses_what_was_confirmed(room, apnea, workload, pytestconfig):
    chance = random.Random(pytestconfig.getoption("seed"))
    for cut in range(1, pytestconfig.getoption("cuts") + 1):
        # Then the cut finds messages waiting in the outbox.
        if chance.random() < 0.5:
            room.run("systemctl stop test-pager")
        writes, share_kept = chance.randint(1, MOST_WRITES), chance.choice([0, 0.5, 0.9])
        lost = cut_during(room, workload, writes, lambda: chance.random() < share_kept)
        assert_the_arrest_is_known(room, apnea)
        room.run("systemctl start --no-block test-pager")
        assert workload.losses() == {}
        assert_the_state_is_whole(room)
        eventually(lambda: workload.alerts.keys() <= room.paged(), "a page about each alert")
        print(f"cut {cut} at write {writes} lost {lost} blocks; kept {workload.totals()}")
    assert all(workload.totals().values()), "too few cuts to try every kind of record"
    room.await_pulse()
    assert_the_arrest_is_known(room, apnea)
    room.sign_in()
    room.await_at_station(apnea)


def test_the_losses_of_a_disk_that_ignores_flushes_are_found(room, workload):
    room.machine.disk.ignores_flushes = True
    cut_during(room, workload, 3 * MOST_WRITES, lambda: False)
    assert set(workload.losses()) == {
        "actions", "admissions", "limits", "discharges", "alerts", "acknowledgements",
        "open alerts", "settings", "changes"}
