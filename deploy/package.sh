#!/usr/bin/env bash
# Installs what is missing, builds, and makes the Debian packages in build/packages.
set -euo pipefail
cd "$(dirname "$0")/.."
source deploy/build.sh

install_packages dpkg-dev file libopencv-objdetect-dev opencv-data
build -DVITALS_TESTS=OFF
cpack --config build/CPackConfig.cmake
