# shellcheck shell=bash
# Sourced from the project's root, by the sanitizers' script and the fuzzers'.
source deploy/build.sh

# Builds into build-SANITIZER/.
# usage: build_sanitized address TARGET
build_sanitized() {
  local compilers=()
  tests/run.sh --install-only
  install_packages "${build_packages[@]}"
  # libFuzzer comes with Clang.
  if [[ $1 == address ]]; then
    install_packages clang-19 libclang-rt-19-dev llvm # whose symbolizer names the lines
    compilers=(-DCMAKE_C_COMPILER=clang-19 -DCMAKE_CXX_COMPILER=clang++-19)
  fi
  cmake -S . -B "build-$1" -G Ninja --log-level=WARNING "${compilers[@]}" \
    -DVITALS_WERROR=ON -DVITALS_SANITIZE="$1"
  cmake --build "build-$1" --parallel "$(nproc)" --target "$2"
}
