#!/bin/sh
# Makes the database at the first start, and then runs the server.
set -eu

if [ ! -e "$PGDATA" ]; then
  : "${POSTGRES_PASSWORD:?is needed to make the database}"
  # It is made under another name, so that a first start that is cut short leaves no half of one.
  rm -rf "$PGDATA.new"
  printf '%s\n' "$POSTGRES_PASSWORD" >/tmp/password
  initdb --pgdata="$PGDATA.new" --username="${POSTGRES_USER:-postgres}" --pwfile=/tmp/password \
    --auth-local=trust --auth-host=scram-sha-256 --encoding=UTF8 --no-locale --no-instructions
  rm /tmp/password
  echo 'host all all all scram-sha-256' >>"$PGDATA.new/pg_hba.conf"
  mv "$PGDATA.new" "$PGDATA"
fi
exec postgres -c listen_addresses='*'
