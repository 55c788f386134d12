# The two towns again, now routed by where the caller is. West takes its calls on SIP, and east is still on MF.
# SIP sets a call up about 4 s sooner than MF, which wins back some of the wait for a position.
# To see what is gained and what it costs:  e911twin compare two-towns.yaml by-location.yaml
version: 1
extends: two-towns.yaml
tandems: [{id: t1, routes_by: location}]
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 16, default_esn: 1}
  - {id: t1-west, from: t1, to: west, trunks: 12, signalling: SIP}
  - {id: t1-east, from: t1, to: east, trunks: 12}
