"""Protobuf reads a missing number as 0, which would pass for a pulse. Here it is None."""

from dataclasses import dataclass, field
from datetime import datetime, timezone

from google.protobuf.message import Message
from google.protobuf.timestamp_pb2 import Timestamp

from vitals.v1 import vitals_pb2


def word_of(message: Message, name: str) -> str:
    """An enum field as files and screens spell it. A value from a later daemon is its number."""
    values = message.DESCRIPTOR.fields_by_name[name].enum_type.values_by_number
    number = getattr(message, name)
    if number not in values:
        return str(number)
    prefix = values[0].name.removesuffix("UNSPECIFIED")
    return str(values[number].name.removeprefix(prefix).lower())


def time_of(stamp: Timestamp) -> datetime:
    return stamp.ToDatetime().replace(tzinfo=timezone.utc)


@dataclass(frozen=True)
class Vital:
    """A value with its confidence, or the reason that there is none."""

    value: float | None
    confidence: float
    status: str  # "ok", or such as "warming_up", "motion", "below_range" or "above_range"

    @classmethod
    def of(cls, message: vitals_pb2.Vital) -> "Vital":
        value = message.value if message.HasField("value") else None
        return cls(value, message.confidence, word_of(message, "status"))

    def __str__(self) -> str:
        return self.status.replace("_", " ") if self.value is None else f"{self.value:.3g}"


@dataclass(frozen=True)
class BedVitals:
    """What is known of one bed. Withdraw it once it has had no update for 3 s."""

    bed_id: str
    time: datetime
    provenance: str  # "device", "replay" or "simulation"
    occupancy: str  # "occupied", "vacant" or "unknown". Not a bool: unknown must not read as false
    last_known_occupancy: str
    heart_rate_bpm: Vital
    respiration_rate_bpm: Vital
    spo2_percent: Vital
    motion_level: Vital
    apnea: bool | None  # None when there is no telling
    pause_s: float | None  # since the last breath
    message: vitals_pb2.BedVitals = field(repr=False)  # the rest, such as waveforms
    phase: str = "unknown"  # or such as "in_bed", "attended" or "maybe_gone"
    others_in_view: int | None = None  # None while no sensor counts people
    breathing_masked: bool = False  # no breath can be told to be the patient's
    breathing_paradoxical: bool = False  # chest and belly move against each other
    irregular_pulse: bool | None = None  # an observation, not a diagnosis; None for no telling
    standby_left_s: float | None = None  # for so long the bed raises no alerts; None in no standby

    @classmethod
    def of(cls, message: vitals_pb2.BedVitals) -> "BedVitals":
        breathing = message.breathing
        return cls(
            bed_id=message.bed_id,
            time=time_of(message.time),
            provenance=word_of(message, "provenance"),
            occupancy=word_of(message, "occupancy"),
            last_known_occupancy=word_of(message, "last_known_occupancy"),
            heart_rate_bpm=Vital.of(message.heart_rate_bpm),
            respiration_rate_bpm=Vital.of(message.respiration_rate_bpm),
            spo2_percent=Vital.of(message.spo2_percent),
            motion_level=Vital.of(message.motion_level),
            apnea=breathing.apnea if breathing.HasField("apnea") else None,
            pause_s=breathing.pause_s if breathing.HasField("pause_s") else None,
            message=message,
            phase=word_of(message, "phase") if message.phase else "unknown",
            others_in_view=message.others_in_view if message.HasField("others_in_view") else None,
            breathing_masked=breathing.masked,
            breathing_paradoxical=breathing.paradoxical,
            irregular_pulse=(
                message.irregular_pulse if message.HasField("irregular_pulse") else None
            ),
            standby_left_s=(
                message.standby.remaining.ToMilliseconds() / 1000
                if message.HasField("standby")
                else None
            ),
        )
