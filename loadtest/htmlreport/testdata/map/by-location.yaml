version: 1
extends: network.yaml
tandems: [{id: t1, routes_by: location}]
