#!/usr/bin/env bash
# Builds the release archives and their checksums. 'make dist' runs it.
#   dist.sh DIRECTORY VERSION OS/ARCH...
set -euo pipefail
if (($# < 3)) || [[ ! $2 =~ ^[0-9A-Za-z][0-9A-Za-z.+_-]*$ ]]; then
  echo "usage: dist.sh DIRECTORY VERSION OS/ARCH..., with a version such as v1.2.0" >&2
  exit 2
fi
mkdir -p "$1"
dist=$(cd "$1" && pwd) version=$2
shift 2
cd "$(dirname "$0")/.."
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
export CGO_ENABLED=0
umask 022

# Each script only calls back into e911twin, so this machine's serve every platform.
mkdir "$stage/completion"
go build -trimpath -o "$stage/here/" ./cmd/e911twin
for script in bash:e911twin.bash zsh:_e911twin fish:e911twin.fish powershell:e911twin.ps1; do
  "$stage/here/e911twin" completion "${script%:*}" >"$stage/completion/${script#*:}"
done

# The licences of the modules that are linked in ask to go with the binaries.
licences() {
  go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/... | sort -u |
    while read -r module release dir; do
      find "$dir" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'notice*' -o -iname 'copying*' \) | sort | while read -r file; do
        printf '\n==== %s %s: %s\n\n' "$module" "$release" "${file##*/}"
        cat "$file"
      done
    done
}

for platform; do
  export GOOS=${platform%/*} GOARCH=${platform#*/}
  name=e911twin-$version-$GOOS-$GOARCH
  ldflags="-s -w -X $(go list -m)/internal/version.release=$version"
  go build -trimpath -ldflags "$ldflags" -pgo cmd/e911twin/release.pgo -o "$stage/$name/" ./cmd/e911twin
  go build -trimpath -ldflags "$ldflags" -o "$stage/$name/" ./cmd/e911twin-infra
  licences >"$stage/$name/THIRD-PARTY-LICENSES"
  cp -R LICENSE ./*.md docs examples/scenario.schema.json "$stage/completion" "$stage/$name/"
  if [[ $GOOS == linux ]]; then
    mkdir "$stage/$name/deploy"
    cp -R deploy/{Dockerfile,images.sh,postgres,network.yaml,compose.yaml,official.yaml} "$stage/$name/deploy/"
  fi
  if [[ $GOOS == windows ]]; then
    rm -f "$dist/$name.zip"
    (cd "$stage" && zip -qr "$dist/$name.zip" "$name")
  else
    tar -czf "$dist/$name.tar.gz" -C "$stage" "$name"
  fi
  rm -r "${stage:?}/$name"
done

cd "$dist"
sum=(sha256sum)
command -v sha256sum >/dev/null || sum=(shasum -a 256)
"${sum[@]}" e911twin-"$version"-* | tee SHA256SUMS
