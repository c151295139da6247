#!/usr/bin/env bash
# Installs what is missing, builds, starts a simulated ward and shows its vitals until Ctrl-C.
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
  echo "The usual ports are taken, so the demo takes free ones."
  printf '%s: {listen: "127.0.0.1:0"}\n' grpc metrics >>"$ward/demo.yaml"
  start "ready:" vitalsd --config "$ward/demo.yaml"
}

cp deploy/demo.yaml "$ward"
if ! start "X4M03 on" vitals-sim x4m03 --link "$ward/radar" --scene rest || ! start_daemon; then
  cat "$ward"/*.log >&2
  exit 1
fi
read -r server metrics < <(sed -n 's/.*gRPC on \(.*\) and metrics on /\1 /p' "$ward/vitalsd.log")

cat <<TEXT

A simulated ward is running. Rates appear within 30 s, and bed-2 raises an alert after a minute.
  Status:   build/bin/vitalsctl --server $server status
  Metrics:  $metrics
  Log:      $ward/vitalsd.log
Ctrl-C stops it.

TEXT
[[ ! -t 1 ]] || sleep 4 # time to read that, before the table takes the screen

# In the background, because a signal would otherwise wait for it to end.
build/bin/vitalsctl --server "$server" watch &
started=("$!" "${started[@]}")
wait "$!"
