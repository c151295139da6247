"""Clients that ask too much of a daemon or a ward server of the test's own."""

import http.client
import json
import socket
from urllib.parse import urlsplit

import grpc


def own_channel(server):
    """It shares its connection with no other."""
    options = [("grpc.use_local_subchannel_pool", 1), ("grpc.enable_http_proxy", 0)]
    return grpc.insecure_channel(server, options)


def method(channel, name, streams=False):
    """Takes and gives bytes."""
    return (channel.unary_stream if streams else channel.unary_unary)(f"/vitals.v1.{name}")


def idle_connection(address, source="127.0.0.1"):
    host, port = address.rsplit(":", 1)
    return socket.create_connection((host, int(port)), 60, (source, 0))


class Browser:
    """One connection to a station, which is kept open."""

    def __init__(self, url, source="127.0.0.1", tls=None):
        kind = http.client.HTTPSConnection if tls else http.client.HTTPConnection
        self.line = kind(urlsplit(url).netloc, timeout=60, source_address=(source, 0),
                         **({"context": tls} if tls else {}))
        self.headers = {"Content-Type": "application/json"}

    def send(self, path, body=None):
        self.line.request("GET" if body is None else "POST", path,
                          None if body is None else json.dumps(body), self.headers)

    def receive(self):
        """The status and the body."""
        reply = self.line.getresponse()
        if cookie := reply.getheader("Set-Cookie"):
            self.headers["Cookie"] = cookie.split(";")[0]
        return reply.status, reply.read().decode()

    def ask(self, path, body=None):
        self.send(path, body)
        return self.receive()

    def open_websocket(self):
        """Returns the status, which is 101 if it is open."""
        self.line.request("GET", "/api/live", headers={
            **self.headers, "Connection": "Upgrade", "Upgrade": "websocket",
            "Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg=="})
        self.upgrade = self.line.getresponse()
        return self.upgrade.status

    def close(self):
        self.line.close()
