#!/usr/bin/env bash
# Tries the packages under systemd in a virtual machine: see docs/machines.md. It works in build-vm/.
# Arguments go to pytest, such as: -k power_cut --cuts 100 --seed 7
set -euo pipefail
cd "$(dirname "$0")/../../.."
source deploy/build.sh
source tests/machines/systemd/packages.sh
source tests/machines/systemd/image.sh

if ((EUID != 0)); then
  echo "Run this as root, who must own the files of the virtual machine's system." >&2
  exit 1
fi
install_packages "${build_packages[@]}" debian-archive-keyring dpkg-dev e2fsprogs file git \
  mmdebstrap python3-pytest qemu-system-x86

work=$PWD/build-vm
build_old_packages "$work"
build_new_packages "$work"
make_disk "$work"
exec /usr/bin/python3 -B -m pytest -p no:cacheprovider -v -rP --tb=short \
  tests/machines/systemd "$@"
