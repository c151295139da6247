#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests.
# usage: tests/run.sh [--install-only | --build-only | CTEST_ARGUMENT...]
set -euo pipefail
cd "$(dirname "$0")/.."
source deploy/build.sh

install_packages "${build_packages[@]}" \
  curl faketime jq openssl time \
  libgmock-dev libgtest-dev \
  "${camera_packages[@]}" \
  gir1.2-gst-rtsp-server-1.0 glib-networking python3-gi \
  gstreamer1.0-plugins-base gstreamer1.0-plugins-good gstreamer1.0-plugins-ugly \
  librapidcheck-dev \
  libasound2-plugins pulseaudio pulseaudio-utils \
  prometheus prometheus-alertmanager \
  chromium firefox-esr fonts-dejavu-core \
  mosquitto mosquitto-clients \
  biosig-tools python3-hl7 python3-mne \
  dpkg-dev file git systemd \
  pybind11-dev python3-dev python3-pandas \
  mypy-protobuf python3-grpcio python3-jinja2 python3-matplotlib python3-numpy python3-pip \
  python3-protobuf python3-pytest python3-scipy python3-setuptools python3-venv python3-wheel
command -v npm >/dev/null || install_packages nodejs npm
# Debian 12 has no grpcurl. The tests look for it on the PATH and in build/grpcurl.
if ! command -v grpcurl >/dev/null && [[ ! -x build/grpcurl/bin/grpcurl ]]; then
  if command -v micromamba >/dev/null; then
    micromamba create --yes --quiet --prefix "$PWD/build/grpcurl" --channel conda-forge grpcurl
  else
    echo "Neither grpcurl nor micromamba is installed, so reflection is tested only from Python." >&2
  fi
fi
[[ ${1:-} != --install-only ]] || exit 0
build -DVITALS_TESTS=ON -DVITALS_PYTHON_MODULE=ON -DVITALS_WERROR=ON
[[ ${1:-} != --build-only ]] || exit 0
# The slow tests wait on real time rather than on the processor.
ctest --test-dir build --output-on-failure --no-tests=error --parallel "$((2 * $(nproc)))" "$@"
