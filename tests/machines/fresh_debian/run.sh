#!/usr/bin/env bash
# Makes a minimal Debian 12 root, and has an ordinary user there start from a git URL of the last
# commit. It needs root, and 15 GB in build-fresh/.
# usage: tests/machines/fresh_debian/run.sh [STEP...]   With steps, it goes on in the last root.
set -euo pipefail
cd "$(dirname "$0")/../../.."
source deploy/build.sh

((EUID == 0)) || { echo "Run it as root, since it needs chroot." >&2 && exit 2; }
root=$PWD/build-fresh/root

if (($# == 0)); then
  install_packages mmdebstrap
  rm -rf --one-file-system "$root"
  mkdir -p "$root"
  mmdebstrap --quiet --variant=minbase --include=ca-certificates,git,sudo bookworm "$root"
  chroot "$root" useradd --create-home reader
  echo "reader ALL=(ALL) NOPASSWD: ALL" >"$root/etc/sudoers.d/reader"
  # It reaches the package mirrors as this machine does.
  cp /etc/hosts /etc/resolv.conf "$root/etc"
  cp -r /usr/local/share/ca-certificates "$root/usr/local/share"
  chroot "$root" update-ca-certificates >/dev/null
  # Nothing that is installed may start a service.
  printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$root/usr/sbin/policy-rc.d"
  git init --quiet --bare --initial-branch=main "$root/srv/vitalsd"
fi
chown -R root: "$root/srv/vitalsd"
git push --quiet --force "$root/srv/vitalsd" HEAD:refs/heads/main
chroot "$root" chown -R reader: /srv/vitalsd
install tests/machines/fresh_debian/steps.sh "$root/srv"

# The mounts and the processes end with their namespaces.
# shellcheck disable=SC2016
unshare --mount --pid --fork --kill-child bash -euc '
  mount --bind "$0" "$0"
  mount -t proc proc "$0/proc"
  mount --rbind /sys "$0/sys"
  mount --rbind /dev "$0/dev"
  cd "$0" && pivot_root . mnt && umount --lazy /mnt
  runuser -u reader -- env -i HOME=/home/reader USER=reader PATH=/usr/bin:/bin \
    NODE_EXTRA_CA_CERTS=/etc/ssl/certs/ca-certificates.crt /srv/steps.sh "$@"
' "$root" "$@"
