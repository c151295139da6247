#!/usr/bin/env bash
# Installs what is missing, builds with ASan and UBSan, and fuzzes one parser after another.
# usage: tests/fuzz/run.sh [SECONDS_EACH [TARGET...]]
set -euo pipefail
cd "$(dirname "$0")/../.."
source tests/sanitize/build.sh

seconds=${1:-150}
if [[ ! $seconds =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: $0 [SECONDS_EACH [TARGET...]], where a target is named as in tests/fuzz/targets" >&2
  exit 2
fi
targets=("${@:2}")
((${#targets[@]})) || mapfile -t targets < <(basename -s .cc tests/fuzz/targets/*.cc)

build_sanitized address fuzzer

# Most targets write each input to a file.
TMPDIR=$(mktemp -d -p /dev/shm)
trap 'rm -r "$TMPDIR"' EXIT
export TMPDIR ASAN_OPTIONS=quarantine_size_mb=16 UBSAN_OPTIONS=print_stacktrace=1

status=0
for target in "${targets[@]}"; do
  folder=build-address/fuzz/$target
  fuzzer=(build-address/tests/bin/fuzzer "--target=$target")
  "${fuzzer[@]}" "--prepare=$folder"
  if "${fuzzer[@]}" -max_total_time="$seconds" -max_len=8192 -timeout=10 -malloc_limit_mb=64 -print_funcs=0 \
    -dict="$folder/words" -artifact_prefix="$folder/" "$folder/corpus" 2>"$folder/log"; then
    echo "$target: $(grep '^Done' "$folder/log")"
  else
    echo "$target: FAILED; see $folder/log. To repeat it:"
    echo "  ${fuzzer[*]} $(sed -n 's/.*Test unit written to //p' "$folder/log")"
    status=1
  fi
done
exit "$status"
