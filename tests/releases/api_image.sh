#!/usr/bin/env bash
# Writes every message and service as one file, for `buf breaking`.
# usage, from the project's root: tests/releases/api_image.sh FILE.binpb
set -euo pipefail
protoc -Iproto -I. --include_imports -o "$1" proto/vitals/v1/*.proto clients/ward/*.proto
