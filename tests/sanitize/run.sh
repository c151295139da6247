#!/usr/bin/env bash
# Installs what is missing, builds with a sanitizer, and runs the tests.
# usage: tests/sanitize/run.sh address|thread [CTEST_ARGUMENT...]
set -euo pipefail
cd "$(dirname "$0")/../.."
source tests/sanitize/build.sh

sanitizer=${1:-}
if [[ $sanitizer != address && $sanitizer != thread ]]; then
  echo "usage: $0 address|thread [CTEST_ARGUMENT...]" >&2
  exit 2
fi
build_sanitized "$sanitizer" all

# Reports go to files, because no test would notice one in the log of a program that it started.
reports=$PWD/build-$sanitizer/reports
rm -rf "$reports"
mkdir "$reports"
options="log_path='$reports/report':log_exe_name=1"
export ASAN_OPTIONS=$options:quarantine_size_mb=16 # or it would look like a leak to tests of memory
export LSAN_OPTIONS="suppressions='$PWD/tests/sanitize/leak.supp':print_suppressions=0"
export UBSAN_OPTIONS=$options:print_stacktrace=1
export TSAN_OPTIONS="$options:suppressions='$PWD/tests/sanitize/thread.supp':ignore_noninstrumented_modules=1"

status=0
# Programs outside the project cannot link to instrumented libraries, and benchmarks are not built.
left_out='^downstream\.(packages|python_analysis)$|_benchmark\.|^(pipeline|property)_tests_NOT_BUILT$'
# UBSan checks an object's type through a pipe, and reports a false fault if it can open none.
[[ $sanitizer != address ]] || left_out+='|AfterRunningOutOfDescriptors$'
ctest --test-dir "build-$sanitizer" --output-on-failure --no-tests=error --parallel "$((2 * $(nproc)))" \
  --exclude-regex "$left_out" "${@:2}" || status=$?
if [[ -n $(ls "$reports") ]]; then
  head -v -n 60 "$reports"/*
  echo "FAILED: the sanitizer has left reports in $reports" >&2
  exit 1
fi
exit "$status"
