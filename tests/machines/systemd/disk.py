"""A disk whose write cache is lost with the power. QEMU reaches it over the NBD protocol."""

import os
import socket
import struct
import threading

BLOCK = 4096
READ, WRITE, DISCONNECT, FLUSH = range(4)
GREETING = struct.Struct(">8sQQI124x")
REQUEST = struct.Struct(">4xHHQQI")
REPLY = struct.Struct(">IIQ")
HAS_FLAGS, TAKES_FLUSH = 1, 4


class Disk:
    """Starts as a copy of `image`, which it never changes."""

    def __init__(self, image, address):
        self.image = open(image, "rb")
        self.address = address
        self.listener = socket.socket(socket.AF_UNIX)
        self.listener.bind(str(address))
        self.listener.listen()
        self.stored = {}
        self.cached = {}
        self.ignores_flushes = False
        self.requests_left = None

    def power_on(self):
        self.requests_left = None
        self.server = threading.Thread(target=self._serve, daemon=True)
        self.server.start()

    def after_writes(self, count, action):
        """Calls `action` in place of answering the `count`th write or flush from now."""
        self.action = action
        self.requests_left = count

    def lose_cache(self, is_kept):
        """Returns how many blocks were lost. The machine must be off."""
        self.server.join()
        kept = {place: block for place, block in self.cached.items() if is_kept()}
        lost = len(self.cached) - len(kept)
        self.stored.update(kept)
        self.cached.clear()
        return lost

    def close(self):
        self.listener.close()
        self.image.close()

    def _serve(self):
        connection, _ = self.listener.accept()
        size = os.fstat(self.image.fileno()).st_size
        with connection, connection.makefile("rb") as requests:
            try:
                connection.sendall(
                    GREETING.pack(b"NBDMAGIC", 0x420281861253, size, HAS_FLAGS | TAKES_FLUSH))
                while reply := self._answer(requests):
                    connection.sendall(reply)
            except ConnectionError:
                pass

    def _answer(self, requests):
        header = requests.read(REQUEST.size)
        if len(header) < REQUEST.size:
            return None
        _, command, handle, offset, length = REQUEST.unpack(header)
        done = REPLY.pack(0x67446698, 0, handle)
        if command == READ:
            skipped = offset % BLOCK
            places = range(offset - skipped, offset + length, BLOCK)
            return done + b"".join(map(self._read, places))[skipped:skipped + length]
        if command == WRITE:
            assert offset % BLOCK == length % BLOCK == 0
            data = requests.read(length)
            if len(data) < length:
                return None
            for start in range(0, length, BLOCK):
                self.cached[offset + start] = data[start:start + BLOCK]
        if command == DISCONNECT or self._is_time_to_act():
            return None
        if command == FLUSH and not self.ignores_flushes:
            self.stored.update(self.cached)
            self.cached.clear()
        return done

    def _is_time_to_act(self):
        if self.requests_left is None:
            return False
        self.requests_left -= 1
        if self.requests_left == 0:
            self.action()
        return self.requests_left == 0

    def _read(self, place):
        return (self.cached.get(place) or self.stored.get(place)
                or os.pread(self.image.fileno(), BLOCK, place))
