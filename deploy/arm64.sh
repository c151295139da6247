# shellcheck shell=bash
# Sourced from the project's root: sets up a build for arm64 with Debian's cross compiler.

source deploy/build.sh

sysroot=$PWD/build-arm64/sysroot

# Unpacks the arm64 libraries into a folder of their own. Installed as packages, several of them
# would replace this machine's.
make_sysroot() {
  local wanted debs=build-arm64/debs link deb
  wanted=$(printf '%s\n' "${library_packages[@]}" "${camera_packages[@]}" libgmock-dev \
    librapidcheck-dev libc6-dev libstdc++-12-dev | paste -sd,)
  [[ $(cat "$sysroot/packages" 2>/dev/null) != "$wanted" ]] || return 0
  install_packages mmdebstrap debian-archive-keyring
  rm -rf "$sysroot" "$debs"
  mkdir -p "$debs"
  mmdebstrap --quiet --mode=chrootless --skip=check/chrootless,essential/unlink --variant=extract \
    --architectures=arm64 --include="$wanted" \
    --extract-hook="cp \"\$1\"/var/cache/apt/archives/*.deb $debs" bookworm "$sysroot"
  # Or they would lead to this machine's files.
  while IFS= read -r -d '' link; do
    ln -sfnr "$sysroot$(readlink "$link")" "$link"
  done < <(find "$sysroot" -type l -lname '/*' -print0)
  # Installing would have made these links, which OpenCV needs.
  ln -sr "$sysroot"/usr/lib/aarch64-linux-gnu/{blas/libblas.so.3,lapack/liblapack.so.3,}
  # Which package each library is in, for the packages' dependencies.
  for deb in "$debs"/*.deb; do
    dpkg-deb --info "$deb" shlibs 2>/dev/null || true
  done >"$sysroot/shlibs"
  rm -rf "$debs"
  echo "$wanted" >"$sysroot/packages"
}

# Configures build-arm64/, passing its arguments on to CMake.
configure_arm64() {
  install_packages "${tool_packages[@]}" g++-aarch64-linux-gnu
  make_sysroot
  cmake -S . -B build-arm64 -G Ninja --log-level=WARNING --toolchain deploy/cmake/arm64.cmake "$@"
}
