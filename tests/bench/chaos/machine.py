"""A computer that runs one service as its systemd unit does, with a disk and a clock that fail."""

import contextlib
import signal
import socket
import threading
import time

from harness import BUILD, Room, eventually

RESTART_S = 2
WATCHDOG_S = 20


class Machine(Room):
    """`on_death` is told when the service has ended, and whether that was expected."""

    def __init__(self, folder, on_death):
        folder.mkdir()
        super().__init__(folder)
        self.on_death = on_death
        self.starting = threading.Lock()
        self.is_up = threading.Event()
        self.is_off = False
        self.struck = set()  # the runs of the service that were killed or frozen on purpose

    def start(self, *command, **variables):
        with self.starting:
            assert not self.is_off
            return super().start(*command, **variables)

    def serve(self, *command, has_watchdog):
        threading.Thread(target=self.supervise, args=[command, has_watchdog], daemon=True).start()

    def supervise(self, command, has_watchdog):
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as notices:
            notices.bind("")  # Linux chooses an abstract name
            notices.settimeout(0.1)
            while not self.is_off:
                self.service = self.start(
                    *command, LD_PRELOAD=str(BUILD / "tests/bin/libmachine_faults.so"),
                    VITALS_CLOCK_STEP=str(self.folder / "clock"),
                    VITALS_DISK_FAULTS=str(self.folder), WATCHDOG_USEC=f"{WATCHDOG_S}000000",
                    NOTIFY_SOCKET="@" + notices.getsockname()[1:].decode())
                self.await_death(notices, has_watchdog)
                self.is_up.clear()
                if not self.is_off:
                    self.on_death(self.service, self.service in self.struck)
                    time.sleep(RESTART_S)

    def await_death(self, notices, has_watchdog):
        fed = time.monotonic()
        while self.service.process.poll() is None:
            with contextlib.suppress(TimeoutError):
                if notices.recv(4096).startswith(b"WATCHDOG=1"):
                    fed = time.monotonic()
            if not self.is_up.is_set():
                fed = time.monotonic()
                if "ready: " in self.service.output():
                    self.is_up.set()
            if has_watchdog and time.monotonic() - fed > WATCHDOG_S:
                self.service.process.kill()

    def kill(self):
        """Returns once the service is ready again."""
        victim = self.service
        self.struck.add(victim)
        victim.process.kill()
        eventually(lambda: self.is_off or self.service is not victim)
        self.await_service()

    @contextlib.contextmanager
    def frozen(self):
        victim = self.service
        self.struck.add(victim)
        victim.signal(signal.SIGSTOP)
        yield
        victim.signal(signal.SIGCONT)
        time.sleep(0.3)  # in which the watchdog may yet strike
        self.await_service()
        if self.service is victim and victim.process.poll() is None:
            self.struck.discard(victim)

    def await_service(self):
        eventually(lambda: self.is_off or self.is_up.is_set())

    @contextlib.contextmanager
    def disk_fault(self, name, milliseconds=0):
        """As faulty_disk.cc reads it."""
        (self.folder / name).write_bytes(b"." * milliseconds)
        yield
        (self.folder / name).unlink()

    def step_clock(self, seconds):
        (self.folder / "clock.new").write_text(str(seconds))
        (self.folder / "clock.new").replace(self.folder / "clock")

    def switch_off(self):
        with self.starting:
            self.is_off = True
        for program in self.programs:
            program.process.kill()
            program.process.wait()
