# shellcheck shell=bash
# Sourced from the project's root: makes the disk of the virtual machine, with no loop mount.

system_packages=(
  dbus e2fsprogs kmod linux-image-amd64 systemd systemd-sysv tiny-initramfs udev
  curl iproute2 socat sqlite3 util-linux
)

# What the packages in the arguments depend on, since the guest can fetch nothing.
dependencies_of() {
  local deb
  for deb in "$@"; do dpkg-deb --field "$deb" Depends; done | tr , '\n' | awk '{print $1}'
}

# Puts Debian, with the packages in the other arguments, in the folder $1.
make_root() {
  local root=$1 wanted
  shift
  wanted=$(printf '%s\n' "${system_packages[@]}" "$@" | sort -u | paste -sd,)
  [[ $(cat "$root.packages" 2>/dev/null) != "$wanted" ]] || return 0
  rm -rf "$root"
  # shellcheck disable=SC2016
  mmdebstrap --variant=apt --include="$wanted" \
    --setup-hook='mkdir -p "$1/etc/tiny-initramfs"' \
    --setup-hook='echo AUTO_MODULES=no >"$1/etc/tiny-initramfs/tiny-initramfs.conf"' \
    --dpkgopt=force-confold --dpkgopt=force-unsafe-io \
    --customize-hook='chroot "$1" mktirfs -o /initrd -m no -M no \
      --include-modules=virtio_pci,virtio_blk,virtio_net,virtio_console,crc32c_generic,ext4 \
      "$(ls "$1/lib/modules")"' \
    --customize-hook='rm "$1/etc/dpkg/dpkg.cfg.d/99mmdebstrap"; : >"$1/etc/apt/sources.list"' \
    bookworm "$root"
  echo "$wanted" >"$root.packages"
}

make_disk() {
  local work=$1 needed age
  mapfile -t needed < <(dependencies_of "$work"/{old,new}-packages/*.deb)
  make_root "$work/root" "${needed[@]}"
  cp -r tests/machines/systemd/guest/. "$work/root"
  chroot "$work/root" systemctl --quiet enable test-shell.service
  # These only slow each boot down.
  chroot "$work/root" systemctl --quiet mask e2scrub_reap.service getty.target timers.target \
    systemd-logind.service modprobe@{drm,fuse,loop,dm_mod,efi_pstore}.service \
    dev-{hugepages,mqueue}.mount sys-kernel-{debug,tracing}.mount
  chroot "$work/root" systemd-machine-id-setup
  for age in old new; do
    rm -rf "$work/root/srv/$age"
    install -D -t "$work/root/srv/$age" "$work/$age"-packages/*.deb
  done
  rm -f "$work/disk.img"
  mke2fs -q -t ext4 -b 4096 -E lazy_itable_init=0 -d "$work/root" "$work/disk.img" 3G
}
