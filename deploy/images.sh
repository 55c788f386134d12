#!/usr/bin/env bash
# Builds the images that the Compose file runs, with no registry.
#   images.sh [twin] [postgres]
# E911TWIN_IMAGE and POSTGRES_IMAGE name them. BIN is the directory of the Linux binaries.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
context=$(mktemp -d)
trap 'rm -rf "$context"' EXIT
umask 022

fail() {
  echo "images.sh: $*" >&2
  exit 2
}

twin() {
  # A release archive has the binaries beside deploy, and a checkout has them in bin.
  local bin=$here/../bin program
  [[ -f $here/../e911twin ]] && bin=$here/..
  bin=${BIN:-$bin}
  mkdir -p "$context/twin/empty"
  for program in e911twin e911twin-infra; do
    [[ -f $bin/$program ]] || fail "$bin has no $program; 'make build' makes it"
    [[ $(head -c 4 "$bin/$program") == $'\x7fELF' ]] || fail "$bin/$program is not for Linux; set BIN to the directory of a Linux archive"
    if ldd "$bin/$program" 2>/dev/null | grep -q '=>'; then
      fail "$bin/$program is not static; build it with CGO_ENABLED=0"
    fi
    install -m 755 "$bin/$program" "$context/twin/"
  done
  echo 'e911twin:x:65532:65532::/state:' >"$context/twin/passwd"
  cp "$here/Dockerfile" "$context/twin/"
  docker build --quiet --force-rm --tag "${E911TWIN_IMAGE:-e911twin:local}" "$context/twin"
}

postgres() {
  local root=$context/postgres/root server version
  server=$(printf '%s\n' /usr/lib/postgresql/*/bin/postgres | sort -V | tail -n 1)
  [[ -x $server ]] || fail "Debian's postgresql package is not installed; install it, or run 'images.sh twin' and set POSTGRES_IMAGE"
  version=${server%/bin/postgres}
  local programs=("$version"/bin/{postgres,initdb,pg_isready,psql,pg_dump} "$version"/lib/{plpgsql,dict_snowball}.so /bin/{sh,mv,rm})
  mkdir -p "$root/etc" "$context/postgres/empty"
  {
    printf '%s\n' "${programs[@]}" "/usr/share/postgresql/${version##*/}" /usr/share/zoneinfo/UTC
    ldd "${programs[@]}" | grep -o '/[^ ]* (' | cut -d ' ' -f 1
  } | sort -u | xargs cp --recursive --dereference --parents --target-directory "$root"
  echo 'postgres:x:999:999::/var/lib/postgresql:/bin/sh' >"$root/etc/passwd"
  install -m 755 "$here/postgres/start.sh" "$root/"
  cp "$here/postgres/Dockerfile" "$context/postgres/"
  docker build --quiet --force-rm --build-arg "POSTGRES_BIN=$version/bin" --tag "${POSTGRES_IMAGE:-e911twin-postgres:local}" "$context/postgres"
}

(($#)) || set -- twin postgres
for image; do
  [[ $image == twin || $image == postgres ]] || fail "there is no image '$image'; give twin, postgres or neither"
  "$image"
done
