version: 1
extends: network.yaml
boundaries: {file: stale.geojson}
