"""Sets how strong the signs of life must be before a sensor calls its bed occupied."""

import argparse
import sys

import vitals

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("sensor")
parser.add_argument("threshold_db", type=float)
options = parser.parse_args()

try:
    with vitals.Client() as client:
        # With the etag, the change is refused if someone else's comes between these two calls.
        before = client.sensor(options.sensor)
        after = client.update_sensor(
            before.id, {"parameters.occupancy.threshold_db": options.threshold_db}, before.etag
        )
except vitals.Error as error:
    sys.exit(str(error))
print(f"{after.id}: {after.config.parameters['occupancy.threshold_db'].number_value:g} dB")
