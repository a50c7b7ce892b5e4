#!/bin/sh
# Waits for the server, then creates the namespace unless it exists. Safe to repeat.
set -eu

for _ in $(seq 60); do
  temporal operator namespace describe --namespace default >/dev/null 2>&1 && exit 0
  # The default of three days would drop last week's audit from the web UI.
  temporal operator namespace create --namespace default --retention 720h || sleep 2
done
echo "The Temporal server at $TEMPORAL_ADDRESS did not come up." >&2
exit 1
