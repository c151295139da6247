import ctypes
import os
import signal
import socket
from pathlib import Path

import pytest
from harness import UNPLUGGED, eventually, sensors

PTRACE_DETACH, PTRACE_SEIZE, PTRACE_INTERRUPT = 17, 0x4206, 0x4207
WAIT_FOR_THREADS = 0x40000000


class Manager:
    """Stands where systemd would, at the other end of NOTIFY_SOCKET."""

    def __init__(self, room):
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.socket.bind(str(room.folder / "notify"))
        self.socket.setblocking(False)

    def news(self):
        heard = []
        try:
            while True:
                heard.append(self.socket.recv(4096).decode())
        except BlockingIOError:
            return heard

    def hears(self, count):
        heard = []
        eventually(lambda: heard.extend(self.news()) or len(heard) >= count)
        return heard


def ptrace(request, thread):
    return ctypes.CDLL(None).ptrace(request, thread, None, None) == 0


def test_says_when_it_is_ready_reloading_and_stopping(room):
    manager = Manager(room)
    daemon = room.start_daemon(sensors(UNPLUGGED), NOTIFY_SOCKET=manager.socket.getsockname())
    ready = f"READY=1\nSTATUS=Serving on {room.server}"
    assert manager.hears(1) == [ready]

    daemon.signal(signal.SIGHUP)
    assert manager.hears(2) == ["RELOADING=1", ready]
    room.configure(sensors(UNPLUGGED) + "mqtt: {broker: 'localhost:1'}")
    daemon.signal(signal.SIGHUP)
    assert manager.hears(2)[1] == (
        "READY=1\nSTATUS=The reload changed nothing: 'mqtt' has changed, which takes a restart"
    )
    assert daemon.stop() == 0
    assert manager.news() == ["STOPPING=1"]


@pytest.mark.parametrize("name", ["monitor", "sensors"])
def test_feeds_the_watchdog_only_while_it_works(room, name):
    manager = Manager(room)
    daemon = room.start_daemon(
        sensors(UNPLUGGED), NOTIFY_SOCKET=manager.socket.getsockname(), WATCHDOG_USEC="800000"
    )
    assert manager.hears(3)[1:3] == 2 * ["WATCHDOG=1"]

    tasks = Path(f"/proc/{daemon.process.pid}/task").iterdir()
    threads = [int(task.name) for task in tasks if (task / "comm").read_text().strip() == name]
    assert threads
    for thread in threads:
        if not ptrace(PTRACE_SEIZE, thread):
            pytest.skip("this system lets no test stop a thread")
        ptrace(PTRACE_INTERRUPT, thread)
        os.waitpid(thread, WAIT_FOR_THREADS)

    def await_complaints(count):
        goal = daemon.output().count("watchdog is not fed") + count
        eventually(lambda: daemon.output().count("watchdog is not fed") >= goal)

    try:
        await_complaints(1)
        manager.news()
        await_complaints(4)
        assert manager.news() == []
    finally:
        for thread in threads:
            ptrace(PTRACE_DETACH, thread)
    assert manager.hears(1)[0] == "WATCHDOG=1"
