#!/bin/sh
# Runs a command. ssh refuses a uid with no passwd entry, and Compose may set any, so such a uid is lent one.
set -eu
if ! id -un >/dev/null 2>&1; then
  entries=$(mktemp -d)
  trap 'rm -rf "$entries"' EXIT
  echo "docs-audit:x:$(id -u):$(id -g)::$HOME:/bin/sh" >"$entries/passwd"
  echo "docs-audit:x:$(id -g):" >"$entries/group"
  export LD_PRELOAD=libnss_wrapper.so NSS_WRAPPER_PASSWD="$entries/passwd" NSS_WRAPPER_GROUP="$entries/group"
fi
"$@"
