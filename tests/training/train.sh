#!/usr/bin/env bash
# Installs what is missing, builds, and trains the heart's networks.
# usage: tests/training/train.sh [NETWORK...]
set -euo pipefail
cd "$(dirname "$0")/../.."
source deploy/build.sh

tests/run.sh --build-only
install_packages python3-torch libopenblas0-pthread
OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 /usr/bin/python3 -B tests/training/train.py "$@"
