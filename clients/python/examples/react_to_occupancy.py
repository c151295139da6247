"""Acts when someone gets into or out of a bed. usage: react_to_occupancy.py [BED...]"""

import sys
import time

import vitals

occupancy_by_bed: dict[str, str] = {}


def note(bed_id: str, occupancy: str) -> None:
    if occupancy_by_bed.get(bed_id) == occupancy:
        return
    occupancy_by_bed[bed_id] = occupancy
    # Only "vacant" means that nobody is there.
    light = "off" if occupancy == "vacant" else "on"
    print(f"{bed_id} is {occupancy}: night light {light}", flush=True)


with vitals.Client() as client:
    while True:
        try:
            for bed in client.stream_vitals(*sys.argv[1:]):
                note(bed.bed_id, bed.occupancy)
        except vitals.Error as error:
            if error.code != "UNAVAILABLE":
                sys.exit(str(error))
            print(error, file=sys.stderr)
        for bed_id in occupancy_by_bed:
            note(bed_id, "unknown")
        time.sleep(2)
