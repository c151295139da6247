#!/usr/bin/env bash
# Fails if anything that goes into a program in build/bin is compiled without optimisation.
set -euo pipefail
cd "$(dirname "$0")/../build"

# The last -O of a command is the one that counts.
ninja -t commands bin/* | awk '
  / -c / {
    ++units
    level = "no -O"
    for (i = 1; i <= NF; ++i) if ($i ~ /^-O/) level = $i
    if (level !~ /^-O[123]$/) { print $NF " is shipped, but compiled with " level; failed = 1 }
  }
  END { exit failed || !units }'
