#!/usr/bin/env bash
# Installs what is missing, builds, and runs a simulated ward with its nurse station until Ctrl-C.
set -euo pipefail
cd "$(dirname "$0")/.."
source deploy/build.sh

usage="usage: deploy/demo.sh [--build-only]"
case $* in
  "" | --build-only) ;;
  -h | --help) echo "$usage" && exit 0 ;;
  *) echo "$usage" >&2 && exit 2 ;;
esac

build -DVITALS_TESTS=OFF
[[ $* != --build-only ]] || exit 0

ward=$(mktemp -d -t vitals-demo.XXXXXX)
started=() # newest first

stop_ward() {
  local process
  for process in "${started[@]}"; do
    kill "$process" 2>/dev/null || true
    wait "$process" 2>/dev/null || true
  done
  rm -rf "$ward"
}
trap stop_ward EXIT
trap 'exit 0' INT TERM HUP

# Runs a program in the background, and waits until its log holds the word. Fails if it ends first.
start() {
  local word=$1 log=$ward/$2.log
  : >"$log"
  "build/bin/$2" "${@:3}" </dev/null >>"$log" 2>&1 &
  started=("$!" "${started[@]}")
  until grep -q "$word" "$log"; do
    kill -0 "$!" 2>/dev/null || return 1
    sleep 0.1
  done
}

start_daemon() {
  start "ready:" vitalsd --config "$ward/demo.yaml" && return
  grep -q "cannot listen" "$ward/vitalsd.log" || return 1
  echo "The daemon's usual ports are taken, so it takes free ones."
  printf '%s: {listen: "127.0.0.1:0"}\n' grpc metrics >>"$ward/demo.yaml"
  start "ready:" vitalsd --config "$ward/demo.yaml"
}

start_station() {
  local program=(vitals-ward --state-dir "$ward/station" --daemon "demo=$1")
  start "ready:" "${program[@]}" && return
  grep -q "cannot listen" "$ward/vitals-ward.log" || return 1
  echo "The nurse station's usual port is taken, so it takes a free one."
  start "ready:" "${program[@]}" --listen 127.0.0.1:0
}

fail() {
  cat "$ward"/*.log >&2
  exit 1
}

cp deploy/demo.yaml "$ward"
start "X4M03 on" vitals-sim x4m03 --link "$ward/radar" --scene rest || fail
start_daemon || fail
read -r server metrics < <(sed -n 's/.*gRPC on \(.*\) and metrics on /\1 /p' "$ward/vitalsd.log")
start_station "$server" || fail
station=$(sed -n 's/.*nurse station on //p' "$ward/vitals-ward.log")

cat <<TEXT

A simulated ward is running. Rates appear within 30 s. After about a minute, bed 3 raises a bed
exit and bed 2 an apnea. Meanwhile a nurse visits bed 10, and another walks the patient of
bed 11 out.

  Nurse station:  $station

  Status:         build/bin/vitalsctl --server $server status
  Metrics:        $metrics
  Logs:           $ward

Ctrl-C stops it.
TEXT
# The table takes the whole screen, and would hide that address.
if [[ -t 0 && -t 1 ]]; then
  read -r -p "Enter shows the beds in this terminal too. "
fi

# In the background, because a signal would otherwise wait for it to end.
build/bin/vitalsctl --server "$server" watch &
started=("$!" "${started[@]}")
wait "$!"
