#!/usr/bin/env bash
# The tour that 'make demo' gives. The simulator is built first, so there is a result while the servers compile.
set -euo pipefail
cd "$(dirname "$0")/.."
out=${DEMO_DIR:-demo}
mkdir -p "$out"

# show prints a command, runs it, and prints the part of its output that a sed script selects.
show() {
  local part=$1
  shift
  printf '$ e911twin %s\n\n' "$*"
  bin/e911twin "$@" | sed -n "$part"
}

printf '\n== 1. An order for trunks, from an inventory and a usage report\n\n'
show '1,/^All trunks/p' size --inventory examples/planning/inventory.csv --usage examples/planning/usage.csv \
  --growth 6% --years 3 --html "$out/order.html"

printf '\n== 2. A live call on real NATS and Temporal, through an overflow and an ALI failover\n\n'
printf 'The PSAP bids both ALI hosts. ali1 has just crashed, and ali2, the standby, stays silent until it takes over.\n\n'
if [[ ! -x bin/e911twin-infra ]]; then
  printf 'Building those servers takes some minutes the first time. Meanwhile, %s is ready to read.\n\n' "$out/order.html"
fi
make --silent --no-print-directory servers
show '/^Call 1,/,$p; /^Fault /,/^$/p' run examples/demo.yaml --live --speed 5 --duration 45s --ladder 1 \
  --html "$out/call.html"

cat <<END

The whole reports are $out/order.html and $out/call.html. With bin/ on your PATH, in an empty directory, try:

  e911twin init                # writes a commented network.yaml
  e911twin run network.yaml    # does it meet P.001?
  e911twin up network.yaml     # the live network, with its console
END
