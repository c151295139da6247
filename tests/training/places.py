"""Where the scripts find things."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
WEIGHTS = ROOT / "pipeline/stages/learned"
RECORDINGS = Path(os.environ.get("VITALS_REFERENCE_DATA") or ROOT.parent / "shared") / "recordings"
# BIDMC and the PhysioNet/CinC Challenge 2015, under the Open Data Commons Attribution licence. The
# first person of each, the third and so on are trained on, and the others are left out.
OPEN_SETS = ["ppg-icu", "ppg-hard"]
