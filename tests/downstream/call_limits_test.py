"""One client asks too much of the daemon or the ward server, and a nurse still answers an alert."""

import json
import re
import resource
import signal
from contextlib import ExitStack, closing

import grpc
import pytest
from floods import Browser, idle_connection, method, own_channel
from harness import BIN, UNPLUGGED, eventually, sensors

STREAMS = 4096


@pytest.fixture
def stack():
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    with ExitStack() as opened:
        yield opened


@pytest.fixture
def alert_id(room):
    room.start_daemon(sensors(UNPLUGGED))
    return room.ctl_json("test-alarm", "unplugged")[0]["id"]


@pytest.fixture
def station(room, alert_id):
    program = room.start(BIN / "vitals-ward", "--listen", "127.0.0.1:0", "--state-dir", "station",
                         "--daemon", f"room={room.server}")
    url = program.prints(r"nurse station on (\S+)\s")[1]
    with closing(Browser(url)) as browser:
        eventually(lambda: json.loads(browser.ask("/api/beds")[1])["daemons"][0]["link"] == "live")
    return url


def limited(metrics, allowance, outcome):
    labels = f'allowance="{allowance}",outcome="{outcome}"'
    return int(re.search(rf"_limited_total{{{labels}}} (\d+)", metrics)[1])


def acknowledge(station, alert_id):
    with closing(Browser(station)) as nurse:
        status, body = nurse.ask("/api/acknowledge", {"daemon": "room", "id": alert_id})
    assert status == 200, body


def test_a_burst_of_calls_is_answered_whole_and_uses_up_no_answer(room, alert_id, stack):
    call = method(stack.enter_context(own_channel(room.server)), "DaemonService/GetDaemon")
    burst = [call.future(b"") for _ in range(7000)]
    room.ctl("ack", alert_id)
    assert all(each.result() for each in burst)
    assert limited(room.metrics(), "other", "refused") == 0
    assert limited(room.metrics(), "answers", "slowed") == 0


def test_calls_that_pile_up_are_refused_and_counted_while_other_clients_go_on(
        room, alert_id, stack):
    channel = stack.enter_context(own_channel(room.server))
    call = method(channel, "AlertService/AcknowledgeAlert")
    refusals = []

    def note(done):
        if done.code() == grpc.StatusCode.RESOURCE_EXHAUSTED:
            refusals.append(done.details())

    waiting = []
    while not refusals:
        assert len(waiting) < 100_000, "nothing is refused"
        waiting.append(call.future(b""))
        waiting[-1].add_done_callback(note)
    assert re.search("200 such calls a second.*wait for answers", refusals[0])
    room.ctl("ack", alert_id)
    assert method(channel, "DaemonService/GetDaemon")(b"")
    assert limited(room.metrics(), "answers", "refused") > 0
    assert room.daemon.stop() == 0


def test_a_station_can_follow_a_daemon_whose_streams_are_all_taken(room, alert_id, stack, request):
    subscribe = method(stack.enter_context(own_channel(room.server)), "AlertService/StreamAlerts",
                       streams=True)
    streams = [subscribe(b"") for _ in range(STREAMS)]
    assert all(next(each) for each in streams)
    with pytest.raises(grpc.RpcError, match=f"{STREAMS} streams open"):
        next(subscribe(b""))
    acknowledge(request.getfixturevalue("station"), alert_id)


def test_streams_that_are_cancelled_while_they_wait_are_let_go(room, alert_id, stack):
    channel = stack.enter_context(own_channel(room.server))
    call = method(channel, "DaemonService/GetDaemon")
    subscribe = method(channel, "VitalsService/StreamVitals", streams=True)
    calls = [call.future(b"") for _ in range(6000)]
    streams = [subscribe(b"") for _ in range(100)]
    # An answer has its own queue, and on the same connection it is read after the streams.
    method(channel, "AlertService/ResumeAlert").future(b"").exception()
    for each in streams:
        each.cancel()
    assert all(each.result() for each in calls)
    eventually(lambda: 'vitals_subscribers{stream="vitals"} 0' in room.metrics())
    assert room.daemon.stop() == 0


def test_one_address_cannot_take_every_connection_to_the_daemon(room, alert_id, stack):
    resource.prlimit(room.daemon.process.pid, resource.RLIMIT_NOFILE, (400, 400))
    held = [stack.enter_context(idle_connection(room.server, "127.0.0.2")) for _ in range(400)]
    assert held[-1].recv(1) == b""
    room.ctl("ack", alert_id)
    stack.close()

    def is_let_in():
        with idle_connection(room.server, "127.0.0.2") as line:
            return line.recv(1) != b""

    eventually(is_let_in)


def test_idle_connections_to_the_station_lock_no_nurse_out(station, alert_id, stack):
    address = station.split("/")[2]
    for source in ("127.0.0.1", "127.0.0.2", "127.0.0.3"):
        for _ in range(200):
            stack.enter_context(idle_connection(address, source))
    acknowledge(station, alert_id)


def test_websockets_are_limited_and_lock_no_nurse_out(station, alert_id, stack):
    def opened():
        return stack.enter_context(closing(Browser(station)))

    assert {opened().open_websocket() for _ in range(200)} == {101}
    assert opened().open_websocket() == 429
    acknowledge(station, alert_id)
    assert limited(opened().ask("/metrics")[1], "other", "refused") == 1


def test_a_client_that_asks_too_often_is_slowed_and_can_still_answer(station, alert_id, stack):
    browser = stack.enter_context(closing(Browser(station)))
    for _ in range(200):
        assert {browser.ask("/api/session")[0] for _ in range(500)} == {200}
        if limited(browser.ask("/metrics")[1], "other", "slowed"):
            break
    acknowledge(station, alert_id)
    metrics = browser.ask("/metrics")[1]
    assert limited(metrics, "other", "slowed") > 0
    assert limited(metrics, "answers", "slowed") == limited(metrics, "other", "refused") == 0


def test_commands_that_wait_for_the_daemon_leave_room_for_an_answer(room, station, alert_id, stack):
    browsers = [stack.enter_context(closing(Browser(station))) for _ in range(40)]
    room.daemon.signal(signal.SIGSTOP)
    for browser in browsers:
        browser.send("/api/limits?daemon=room", {"bed_id": "unplugged", "update_mask": "*"})
    assert browsers[-1].receive()[0] == 429
    nurse = stack.enter_context(closing(Browser(station)))
    nurse.send("/api/pause", {"daemon": "room", "id": alert_id})
    browsers[-1].ask("/api/session")  # so the station has read the nurse's request
    room.daemon.signal(signal.SIGCONT)
    assert nurse.receive()[0] == 200
