# shellcheck shell=bash
# Sourced by the demo, the tests and CI, from the project's root: installs packages and builds.

tool_packages=(ccache cmake g++ mold ninja-build pkg-config protobuf-compiler)
library_packages=(
  libasound2-dev
  libboost-dev
  libcli11-dev
  libcrypt-dev
  libcurl4-openssl-dev
  libedf-dev
  libeigen3-dev
  libfftw3-dev
  libfmt-dev
  libgoogle-perftools-dev
  grpc-proto libgrpc++-dev libprotobuf-dev protobuf-compiler-grpc
  libmosquitto-dev
  libsndfile1-dev
  libspdlog-dev
  libsqlite3-dev libsqlitecpp-dev
  libssl-dev
  libsystemd-dev
  libyaml-cpp-dev
  nlohmann-json3-dev
  prometheus-cpp-dev
  zlib1g-dev
)
build_packages=("${tool_packages[@]}" "${library_packages[@]}")
# Without these, vitals-camera is left out.
# shellcheck disable=SC2034
camera_packages=(libopencv-objdetect-dev opencv-data)

# Installs those of the named Debian packages that are missing.
install_packages() {
  local package missing=() sudo=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]})) || return 0
  echo "Installing: ${missing[*]}"
  if ! command -v apt-get >/dev/null; then
    echo "This script installs packages on Debian 12 only. Install their equivalents and build with CMake." >&2
    return 1
  fi
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Builds into build/, passing its arguments on to CMake.
build() {
  install_packages "${build_packages[@]}"
  cmake -S . -B build -G Ninja --log-level=WARNING "$@"
  cmake --build build --parallel "$(nproc)"
}
