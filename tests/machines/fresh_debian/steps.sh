#!/usr/bin/env bash
# What a newcomer does, inside the root that run.sh makes.
set -euo pipefail

url=file:///srv/vitalsd
checkout=$HOME/vitalsd

# Until the command succeeds, while the process lives.
await() {
  local process=$1
  until "${@:2}" >/dev/null 2>&1; do
    kill -0 "$process"
    sleep 1
  done
}

shows() { "${@:2}" | grep -E "$1"; }

fetch_page() {
  local address=${1#http://}
  address=${address%/}
  exec 3<>"/dev/tcp/${address%:*}/${address#*:}"
  printf 'GET / HTTP/1.1\r\nHost: %s\r\nConnection: close\r\n\r\n' "$address" >&3
  cat <&3
}

step_demo() {
  local log=$HOME/demo.log demo server
  "$checkout/deploy/demo.sh" </dev/null >"$log" 2>&1 &
  demo=$!
  await "$demo" grep "Nurse station:" "$log"
  echo "The ward runs after $SECONDS s."
  shows '<title>' fetch_page "$(sed -n 's/ *Nurse station: *//p' "$log")"
  server=$(sed -n 's/.*--server \(.*\) status/\1/p' "$log")
  await "$demo" shows '[Aa]pnea +bed-2 ' "$checkout/build/bin/vitalsctl" --server "$server" alerts
  kill "$demo"
  wait "$demo"
}

step_tests() { "$checkout/tests/run.sh"; }

# From here on, nothing may need the checkout.
step_packages() {
  local work daemon
  "$checkout/deploy/package.sh"
  work=$(mktemp -d)
  chmod a+rx "$work"
  cp -r "$checkout"/build/packages/*.deb "$checkout/tests/downstream/outside" "$work"
  mv "$checkout" "$checkout.away"
  cd "$work"
  sudo apt-get install -y -qq --reinstall ./*.deb
  printf '%s\n' 'state_dir: state' 'sensors: [{id: radar, bed: bed-1, scene: {speed: 10}}]' \
    'grpc: {listen: "127.0.0.1:0"}' 'metrics: {listen: "127.0.0.1:0"}' >vitalsd.yaml
  vitalsd --config vitalsd.yaml 2>log &
  daemon=$!
  await "$daemon" grep ready: log
  VITALS_SERVER=$(sed -n 's/.*gRPC on \([^ ]*\) .*/\1/p' log)
  export VITALS_SERVER
  await "$daemon" shows 'bed-1 +occupied +6[0-9] ' vitalsctl status

  cmake -S outside -B installed -G Ninja
  cmake -S outside -B fetched -G Ninja -DVITALS_URL=$url -DVITALS_TAG=main
  for folder in installed fetched; do
    cmake --build $folder --parallel "$(nproc)" --target own_stage print_beds
    shows '^15 breaths a minute' $folder/own_stage
    shows '^bed-1: ' $folder/print_beds "$VITALS_SERVER"
  done

  python3 -m venv --system-site-packages venv
  venv/bin/pip install --no-index --no-build-isolation "git+$url#subdirectory=clients/python" \
    "git+$url#subdirectory=clients/python/native"
  venv/bin/python - <<'PYTHON'
import numpy, vitals
assert next(vitals.Client().stream_vitals()).occupancy == "occupied"
belt = 3 * numpy.sin(numpy.arange(3000) * 2 * numpy.pi / 100) + numpy.random.normal(0, 0.02, 3000)
assert abs(vitals.analyze(belt, kind="chest", rate=25)["respiration_rate_bpm"][-1] - 15) < 1
PYTHON
  kill "$daemon"
  wait "$daemon"
}

cd
[[ ! -d $checkout.away ]] || mv "$checkout.away" "$checkout"
[[ -d $checkout ]] || git clone --quiet $url "$checkout"
git -C "$checkout" fetch --quiet
git -C "$checkout" reset --quiet --hard origin/main
(($#)) || set -- demo tests packages
for step in "$@"; do
  SECONDS=0
  "step_$step"
  echo "== $step passed in $SECONDS s"
done
