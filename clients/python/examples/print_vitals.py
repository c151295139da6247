"""Prints each bed's vitals once a second. usage: print_vitals.py [BED...]"""

import sys

import vitals

try:
    with vitals.Client() as client:
        for bed in client.stream_vitals(*sys.argv[1:]):
            print(
                f"{bed.time:%H:%M:%S} {bed.bed_id} ({bed.provenance}): {bed.occupancy}, "
                f"heart {bed.heart_rate_bpm}, breathing {bed.respiration_rate_bpm}",
                flush=True,
            )
except vitals.Error as error:
    sys.exit(str(error))
