from collections.abc import Generator, Iterable
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from vitals._readings import word_of
from vitals.v1 import frame_pb2

Samples: TypeAlias = NDArray[np.float32] | NDArray[np.complex64]


@dataclass(frozen=True, eq=False)
class Frame:
    """Rows of samples from a sensor, or from an edge of its graph."""

    values: Samples  # rows by range bins or channels
    time_s: float  # of the first row, on the sensor's clock
    lost_before: int  # rows missing just before this frame
    restarted: bool  # nothing ties this frame to the last
    format: frame_pb2.FrameFormat = field(repr=False)  # rate, unit, carrier and channels' names
    origin: frame_pb2.FrameOrigin = field(repr=False)

    @property
    def provenance(self) -> str:
        """One of "device", "replay" and "simulation"."""
        return word_of(self.origin, "provenance")

    @property
    def times_s(self) -> NDArray[np.float64]:
        """The time of each row."""
        rows = np.arange(len(self.values), dtype=np.float64)
        return self.time_s + (rows / self.format.rate_hz if len(rows) > 1 else rows)

    @property
    def ranges_m(self) -> NDArray[np.float64] | None:
        """The distance of each column, if they are range bins."""
        if not self.format.HasField("range"):
            return None
        axis = self.format.range
        return axis.start_m + axis.step_m * np.arange(self.format.width, dtype=np.float64)


def frames_of(messages: Iterable[frame_pb2.Frame]) -> Generator[Frame, None, None]:
    """The daemon sends a format and an origin only when they change."""
    layout, origin = frame_pb2.FrameFormat(), frame_pb2.FrameOrigin()
    for message in messages:
        layout = message.format if message.HasField("format") else layout
        origin = message.origin if message.HasField("origin") else origin
        values: Samples = np.fromiter(message.values, np.float32, len(message.values))
        if layout.is_complex:
            values = values.view(np.complex64)
        yield Frame(
            values=values.reshape(-1, layout.width),
            time_s=message.time_ns / 1e9,
            lost_before=message.lost_before,
            restarted=message.restarted,
            format=layout,
            origin=origin,
        )
