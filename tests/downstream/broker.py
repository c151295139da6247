"""Debian's Mosquitto, and its own client as the subscriber."""

import getpass
import json
from collections import namedtuple

from harness import eventually, free_port, run

Message = namedtuple("Message", "topic qos retained text")
ROOT = "vitalsd/room"


class Subscriber:
    def __init__(self, program):
        self.program = program

    def messages(self, prefix=""):
        lines = self.program.output().split("\n")[:-1]
        fields = (line.split(" ", 3) for line in lines if line.startswith(prefix))
        return [Message(t, int(qos), kept == "1", text) for t, qos, kept, text in fields]

    def texts(self, topic):
        return [message.text for message in self.messages(f"{ROOT}/{topic} ")]

    def payloads(self, topic):
        return [json.loads(text) for text in self.texts(topic)]

    def first(self, topic, wanted=bool):
        return eventually(lambda: next(filter(wanted, self.payloads(topic)), None))

    def await_status(self, status):
        eventually(lambda: self.texts("status")[-1:] == [status])


class Broker:
    def __init__(self, room, settings="allow_anonymous true"):
        self.room = room
        self.port = free_port()
        self.config = room.folder / "mosquitto.conf"
        self.config.write_text(
            f"user {getpass.getuser()}\nlistener {self.port} 127.0.0.1\n{settings}\n"
        )

    def start(self):
        self.program = self.room.start("/usr/sbin/mosquitto", "-c", self.config)
        self.program.prints("running")
        return self

    def settings(self, more="", host="127.0.0.1"):
        return f"mqtt: {{broker: '{host}:{self.port}', node: room, {more}}}\n"

    def publish(self, *arguments):
        run("mosquitto_pub", "-h", "127.0.0.1", "-p", str(self.port), "-q", "1", *arguments)

    def subscribe(self, *options):
        """It sees each message's QoS and retain flag as they were sent."""
        return Subscriber(self.room.start(
            "mosquitto_sub", "-h", "localhost", "-p", str(self.port), "-V", "5", "-q", "1",
            "--retain-as-published", "-t", "#", "-F", "%t %q %r %p", *options,
        ))

    def retained(self):
        """All that a new subscriber is handed, by topic."""
        subscriber = self.subscribe()

        def has_caught_up():
            self.publish("-t", "mark", "-m", "end")
            return subscriber.messages("mark")

        eventually(has_caught_up)
        subscriber.program.process.kill()  # it can hang in its own handler of SIGTERM
        latest = {m.topic: m.text for m in subscriber.messages() if m.retained}
        return {topic: text for topic, text in latest.items() if text}
