#!/bin/sh
# Creates Temporal's two databases, or brings them up to this image's version. Safe to repeat.
set -eu

migrate() {
  schemas="/etc/temporal/schema/postgresql/v12/$2/versioned"
  set -- temporal-sql-tool --plugin postgres12 --endpoint postgres --port 5432 --user temporal --database "$1"
  "$@" create
  "$@" setup-schema --version 0.0
  "$@" update-schema --schema-dir "$schemas"
}

migrate temporal temporal
migrate temporal_visibility visibility
