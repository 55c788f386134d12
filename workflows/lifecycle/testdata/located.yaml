# The network of the transcripts of routing by location. The sector's ESN is that of psap, but all of its ground is in
# the area of east, which is on SIP.
version: 1
extends: network.yaml
boundaries: {file: areas.geojson}
tandems: [{id: tandem, routes_by: location}]
location_servers: [{id: lis}]
carriers: [{id: abc, mpcs: [mpc], fix_time: 10s, routing_fix: {time: 2s}}]
psaps: [{id: psap, answer_time: 3s}, {id: east, answer_time: 3s}, {id: fire, answer_time: 3s}]
esns: [{esn: 47, psap: psap}, {esn: 48, psap: east, fire: fire}]
trunk_groups:
  - {id: msc-tandem, from: msc, to: tandem, trunks: 2, default_esn: 47}
  - {id: tandem-psap, from: tandem, to: psap, trunks: 2}
  - {id: tandem-east, from: tandem, to: east, trunks: 2, signalling: SIP}
  - {id: tandem-fire, from: tandem, to: fire, trunks: 2}
