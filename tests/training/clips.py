"""A stretch of a sensor's frames with its truth."""

from dataclasses import dataclass

from chance import Signal
from hearts import Heart


@dataclass
class Clip:
    graph: str
    rate_hz: float
    rows: Signal  # a column for each number of a frame
    heart: Heart
    is_complex: bool = False
    carrier_hz: float = 0
    bin_m: float = 0  # the distance between range bins, if the columns are such
