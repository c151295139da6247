"""The hospital's side: receivers that can be stopped and started again on the same port."""

import asyncio
import contextlib
import json
import socket
import ssl
import threading
import urllib.error
import urllib.request
from collections import namedtuple
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import hl7
import hl7.client
from harness import SOURCE, eventually
from hl7.mllp import start_hl7_server

NODE_PACKAGES = SOURCE / "tests/downstream/fhir"
PATIENT_IDS = "urn:oid:2.999.1"

Post = namedtuple("Post", "path headers body")


class Port:
    """Stays bound while its receiver is down, so that no other test is given it."""

    def __init__(self):
        self.holder = self.bound(0)
        self.number = self.holder.getsockname()[1]

    @staticmethod
    def bound(number):
        opened = socket.socket()
        opened.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
        opened.bind(("127.0.0.1", number))
        return opened

    def listener(self):
        opened = self.bound(self.number)
        opened.listen()
        return opened


def server_tls(folder, client_ca=None):
    """From a folder that `vitalsctl credentials` has made."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "server.crt", folder / "server.key")
    if client_ca:
        context.verify_mode = ssl.CERT_REQUIRED
        context.load_verify_locations(client_ca)
    return context


class WebReceiver:
    """Keeps each POST. `answer` takes one, and returns the status, the headers and the body."""

    def __init__(self, answer=lambda post: (204, {}, b""), tls=None, is_up=True):
        self.answer, self.tls = answer, tls
        self.port = Port()
        self.url = f"{'https://localhost' if tls else 'http://127.0.0.1'}:{self.port.number}"
        self.posts = []
        if is_up:
            self.start()

    def start(self):
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers["Content-Length"]))
                post = Post(self.path, self.headers, body)
                receiver.posts.append(post)
                status, headers, reply = receiver.answer(post)
                self.send_response(status)
                for name, value in {**headers, "Content-Length": len(reply)}.items():
                    self.send_header(name, value)
                with contextlib.suppress(ConnectionError):  # the sender has given up waiting
                    self.end_headers()
                    self.wfile.write(reply)

            def log_message(self, *_):
                pass

        self.server = ThreadingHTTPServer(None, Handler, bind_and_activate=False)
        self.server.socket.close()
        listener = self.port.listener()
        self.server.socket = self.tls.wrap_socket(listener, True) if self.tls else listener
        threading.Thread(target=self.server.serve_forever, args=[0.05], daemon=True).start()

    def stop(self):
        self.server.shutdown()
        self.server.socket.close()

    def notices(self, alert_type):
        """The usual bodies about alerts of this type, each id once."""
        bodies = {each["id"]: each for each in (json.loads(post.body) for post in list(self.posts))}
        return [each for each in bodies.values() if each["alert"]["type"] == alert_type]

    def events(self, alert_type):
        return [each["event"] for each in self.notices(alert_type)]

    def awaits(self, event, alert_type):
        return eventually(
            lambda: [each for each in self.notices(alert_type) if each["event"] == event])[0]


async def accept(message, writer):
    writer.writemessage(message.create_ack())


class Hl7Receiver:
    """An MLLP server of python-hl7. `reply` takes a message and the stream to answer on."""

    def __init__(self, reply=accept, tls=None, is_up=True):
        self.reply, self.tls = reply, tls
        self.port = Port()
        self.address = f"{'localhost' if tls else '127.0.0.1'}:{self.port.number}"
        self.messages = []
        self.writers = []
        self.loop = asyncio.new_event_loop()
        threading.Thread(target=self.loop.run_forever, daemon=True).start()
        if is_up:
            self.start()

    async def serve(self, reader, writer):
        self.writers.append(writer)
        try:
            while True:
                message = await reader.readmessage()
                self.messages.append(message)
                await self.reply(message, writer)
                await writer.drain()
        except (asyncio.IncompleteReadError, OSError):
            writer.close()

    def start(self):
        starting = start_hl7_server(
            self.serve, sock=self.port.listener(), ssl=self.tls, encoding="utf-8")
        self.server = asyncio.run_coroutine_threadsafe(starting, self.loop).result()

    def stop(self):
        async def close():
            self.server.close()
            for writer in self.writers:
                writer.transport.abort()

        asyncio.run_coroutine_threadsafe(close(), self.loop).result()

    def reports(self, trigger):
        """Those of the type R01 or R40, each id once."""
        by_id = {message["MSH.10"]: message for message in list(self.messages)}
        return [message for message in by_id.values() if message["MSH.9.1.2"] == trigger]


def results_in(message):
    """Each OBX, by its code."""
    return {str(each(3)(1)(1)): each for each in message.segments("OBX")}


def adt(trigger, control_id, patient_id, place="", name="Test^Patient", time="", born="", more="",
        kind="I", visit=""):
    return (
        f"MSH|^~\\&|PAS|MAIN|||{time}||ADT^{trigger}|{control_id}|P|2.5\rEVN|{trigger}|{time}\r"
        f"PID|1||{patient_id}||{name}||{born}\rPV1|1|{kind}|{place}{'|' * 16}{visit}\r{more}"
    )


def send_adt(address, message):
    """Returns the acknowledgement."""
    host, port = address.rsplit(":", 1)
    with hl7.client.MLLPClient(host, int(port)) as client:
        return hl7.parse(client.send_message(message).strip(b"\x0b\x1c\r").decode())


class FhirServer:
    """Medplum's engine, behind a front that can be down, or answer in its place."""

    def __init__(self, room):
        engine = room.start("node", NODE_PACKAGES / "server.js")
        self.engine_url = "http://127.0.0.1:" + engine.prints(r"port (\d+)\n")[1]

    def call(self, path, body=None):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            reply = direct.open(self.engine_url + path, body)
        except urllib.error.HTTPError as refusal:
            reply = refusal
        return reply.status, {"Content-Type": "application/fhir+json"}, reply.read()

    def forward(self, post):
        return self.call("/", post.body)

    def add_patient(self, patient_id):
        """Returns the reference to them."""
        identifier = {"system": PATIENT_IDS, "value": patient_id}
        patient = json.dumps({"resourceType": "Patient", "identifier": [identifier]})
        return "Patient/" + json.loads(self.call("/Patient", patient.encode())[2])["id"]

    def observations(self, patient, code="9279-1"):
        found = self.call(f"/Observation?subject={patient}&code={code}&_count=1000&_sort=date")
        return [entry["resource"] for entry in json.loads(found[2]).get("entry", [])]
