#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests.
# usage: tests/run.sh [--build-only | CTEST_ARGUMENT...]
set -euo pipefail
cd "$(dirname "$0")/.."
source deploy/build.sh

install_packages \
  curl jq \
  libgmock-dev libgtest-dev \
  libopencv-objdetect-dev opencv-data \
  librapidcheck-dev \
  libasound2-plugins pulseaudio pulseaudio-utils \
  prometheus prometheus-alertmanager
build -DVITALS_TESTS=ON -DVITALS_WERROR=ON
[[ ${1:-} != --build-only ]] || exit 0
# The slow tests wait on real time rather than on the processor.
ctest --test-dir build --output-on-failure --no-tests=error --parallel "$((2 * $(nproc)))" "$@"
