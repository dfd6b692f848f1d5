#!/usr/bin/env bash
# Fuzzes the parsers of mesh-io with libFuzzer, two at a time. Needs a C++ compiler.
# Usage: fuzz/run.sh [SECONDS [FORMAT...]]
# Corpora, logs and failing inputs go to fuzz/work/.
set -euo pipefail
cd "$(dirname "$0")"

seconds=${1:-600}
formats=("${@:2}")
((${#formats[@]})) || formats=(off obj ply stl mat tables)

# Naming the target keeps the flags away from build scripts, which do not link libFuzzer.
host=$(rustc --print host-tuple)
RUSTFLAGS="-Cpasses=sancov-module
  -Cllvm-args=-sanitizer-coverage-level=4
  -Cllvm-args=-sanitizer-coverage-inline-8bit-counters
  -Cllvm-args=-sanitizer-coverage-pc-table
  -Cllvm-args=-sanitizer-coverage-trace-compares"
RUSTFLAGS=${RUSTFLAGS//$'\n'/} nice -n 19 \
  cargo build --release --target "$host" --target-dir target --example parsers

fuzz() {
  local format=$1 status=0
  mkdir -p "work/$format"
  # Without a sanitizer libFuzzer sees only the memory that is touched. The limit on address space
  # makes a huge reservation fail too.
  ulimit -v $((2 * 1024 * 1024))
  FUZZ_FORMAT=$format nice -n 19 "target/$host/release/examples/parsers" \
    "work/$format" "seeds/$format" -dict=tokens.dict -artifact_prefix="work/$format-" \
    -max_total_time="$seconds" -max_len=4096 -timeout=10 -rss_limit_mb=512 -print_final_stats=1 \
    >"work/$format.log" 2>&1 || status=$?
  echo "$format: exit status $status, $(grep -E '^Done|^SUMMARY' "work/$format.log")"
  return $((status != 0))
}
export -f fuzz
export host seconds
printf '%s\n' "${formats[@]}" | xargs -P 2 -I {} bash -c 'fuzz "$1"' fuzz {}
