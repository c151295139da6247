# shellcheck shell=bash
# Sourced from the project's root: builds the packages of the old release and of this checkout.

old_release=7a9de63

# Builds vitalsd and vitals-ward from the folder $1 in the folder $2, and puts the packages in $3.
# Other arguments go to CMake.
build_packages_of() {
  local source=$1 build=$2 packages=$3
  shift 3
  cmake -S "$source" -B "$build" -G Ninja --log-level=WARNING "$@"
  nice cmake --build "$build" --parallel "$(nproc)" --target vitalsd vitalsctl vitals-sim vitals-ward
  rm -rf "$packages"
  cpack --config "$build/CPackConfig.cmake" -B "$packages" -D CPACK_COMPONENTS_ALL="daemon;ward"
}

build_old_packages() {
  local work=$1
  ! compgen -G "$work/old-packages/vitals-ward_*.deb" >/dev/null || return 0
  mkdir -p "$work/old"
  git archive "$old_release" | tar -x -C "$work/old"
  build_packages_of "$work/old" "$work/old/build" "$work/old-packages" -DVITALS_TESTS=OFF \
    -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS=-DNDEBUG \
    -DCMAKE_PROJECT_INCLUDE="$PWD/tests/machines/systemd/optimise_frames_only.cmake"
}

build_new_packages() {
  local work=$1
  build_packages_of . "$work" "$work/new-packages" -DVITALS_TESTS=OFF -DVITALS_WERROR=ON
}
