"""The network between the station and one room, as a TCP proxy that can fall silent."""

import asyncio
import contextlib
import random
import socket
import threading

# Below those that Linux gives to outgoing connections, one of which could otherwise take the port
# of a program that is being restarted.
PORTS = iter(random.sample(range(20000, 32000), 12000))


def unused_port():
    while True:
        port = next(PORTS)
        with contextlib.suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


class Link:
    def __init__(self, room_port):
        self.room_port = room_port
        self.is_whole = asyncio.Event()
        self.is_whole.set()
        self.connections = set()
        self.forgotten = set()
        self.loop = asyncio.new_event_loop()
        server = self.loop.run_until_complete(asyncio.start_server(self.join, "127.0.0.1", 0))
        self.address = f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
        threading.Thread(target=self.loop.run_forever, daemon=True).start()

    @contextlib.contextmanager
    def cut(self, forgets):
        """What is sent meanwhile arrives afterwards, unless it `forgets` as a firewall may: the
        connections from before then stay silent for good, and nobody is told."""
        self.loop.call_soon_threadsafe(self.is_whole.clear)
        yield
        if forgets:
            self.loop.call_soon_threadsafe(self.forgotten.update, self.connections)
        self.loop.call_soon_threadsafe(self.is_whole.set)

    async def join(self, from_station, to_station):
        connection = asyncio.current_task()
        self.connections.add(connection)
        await self.is_whole.wait()
        with contextlib.suppress(OSError), contextlib.closing(to_station):
            from_room, to_room = await asyncio.open_connection("127.0.0.1", self.room_port)
            with contextlib.closing(to_room):
                await asyncio.gather(self.carry(connection, from_station, to_room),
                                     self.carry(connection, from_room, to_station))

    async def carry(self, connection, reader, writer):
        with contextlib.suppress(OSError):
            while data := await reader.read(1 << 16):
                await self.is_whole.wait()
                if connection not in self.forgotten:
                    writer.write(data)
                    await writer.drain()
        await self.is_whole.wait()
        if connection not in self.forgotten:
            writer.close()
