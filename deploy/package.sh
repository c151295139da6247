#!/usr/bin/env bash
# Installs what is missing, builds, and makes the Debian packages in build/packages. With --arm64 it
# makes those for a Raspberry Pi, on any machine, in build-arm64/packages.
set -euo pipefail
cd "$(dirname "$0")/.."
source deploy/build.sh
source deploy/arm64.sh

usage="usage: deploy/package.sh [--arm64]"
case $* in
  "")
    install_packages dpkg-dev file "${camera_packages[@]}"
    build -DVITALS_TESTS=OFF
    cpack --config build/CPackConfig.cmake
    ;;
  --arm64)
    install_packages dpkg-dev file
    configure_arm64 -DVITALS_TESTS=OFF
    cmake --build build-arm64 --parallel "$(nproc)"
    cpack --config build-arm64/CPackConfig.cmake
    ;;
  -h | --help) echo "$usage" ;;
  *) echo "$usage" >&2 && exit 2 ;;
esac
