"""A client of vitalsd, and its analysis of arrays and files.

    with vitals.Client() as client:
        for bed in client.stream_vitals():
            print(bed.bed_id, bed.occupancy, bed.heart_rate_bpm)

    readings = vitals.analyze(belt, kind="chest", rate=10)
"""

from vitals._analysis import Readings, Report, Stream, analyze, report
from vitals._client import Client
from vitals._errors import Error
from vitals._frames import Frame
from vitals._native import InputWarning, Options, Output
from vitals._readings import BedVitals, Vital

__all__ = [
    "BedVitals", "Client", "Error", "Frame", "InputWarning", "Options", "Output", "Readings",
    "Report", "Stream", "Vital", "analyze", "report",
]
