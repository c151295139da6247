# shellcheck shell=bash
# Sourced from the project's root, by the sanitizers' script and the fuzzers'.
source deploy/build.sh

# Builds into build-SANITIZER/.
# usage: build_sanitized address|thread TARGET
build_sanitized() {
  tests/run.sh --install-only
  # libFuzzer comes with Clang, and under GCC's TSan protobuf's headers no longer fit its library.
  install_packages "${build_packages[@]}" clang-19 libclang-rt-19-dev llvm-19 # whose symbolizer names the lines
  cmake -S . -B "build-$1" -G Ninja --log-level=WARNING -DCMAKE_C_COMPILER=clang-19 \
    -DCMAKE_CXX_COMPILER=clang++-19 -DVITALS_WERROR=ON -DVITALS_SANITIZE="$1"
  cmake --build "build-$1" --parallel "$(nproc)" --target "$2"
}
