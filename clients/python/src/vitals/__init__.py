"""A client of vitalsd.

    with vitals.Client() as client:
        for bed in client.stream_vitals():
            print(bed.bed_id, bed.occupancy, bed.heart_rate_bpm)
"""

from vitals._client import Client
from vitals._errors import Error
from vitals._frames import Frame
from vitals._readings import BedVitals, Vital

__all__ = ["BedVitals", "Client", "Error", "Frame", "Vital"]
