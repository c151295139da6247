#!/usr/bin/env bash
# Builds for arm64, and under qemu-user runs the pipeline's tests, the packaged daemon and the scores.
# usage: tests/machines/arm64/run.sh [SET...]
set -euo pipefail
cd "$(dirname "$0")/../../.."
source deploy/arm64.sh

tests/run.sh --build-only
deploy/package.sh --arm64
install_packages qemu-user
configure_arm64 -DVITALS_TESTS=ON
cmake --build build-arm64 --parallel "$(nproc)" --target pipeline_tests

# The Raspberry Pi 4's processor.
emulator=(qemu-aarch64 -cpu cortex-a72 -L "$sysroot")
export VITALS_EMULATOR=${emulator[*]@Q}

/usr/bin/python3 -B -m pytest -q -p no:cacheprovider tests/machines/arm64/packages_check.py
seq 0 "$(($(nproc) - 1))" | GTEST_TOTAL_SHARDS=$(nproc) xargs -P "$(nproc)" -I{} \
  env GTEST_SHARD_INDEX={} "${emulator[@]}" build-arm64/tests/bin/pipeline_tests --gtest_brief=1
tests/machines/arm64/agreement.py "$@"
