# A small E9-1-1 network to start from: one mobile switch, a pair of tandems, two answering points.
#   e911twin check network.yaml
#   e911twin run network.yaml
#   e911twin run network.yaml --calls 10 --ladder 1
#   e911twin run network.yaml --live --calls 10 --speed 30
version: 1
name: starter

# bell holds each trunk group to P.001, with an active and a standby ALI host. bellsouth holds it to P.01.
profile: bell

tandems:
  - {id: t1, mate: t2}
  - {id: t2, mate: t1}

ali_hosts: [{id: ali1}, {id: ali2}]

carriers:
  # The MPCs give Phase II positions. A time is a constant, such as 8s, or a distribution.
  - {id: abc, name: ABC WIRELESS, lsp_id: ABC, company_code: AB, mpcs: [mpc1, mpc2], fix_time: {lognormal: {mean: 12s, sd: 6s}}}

switches:
  # A switch hunts its routes in order.
  - {id: msc1, carrier: abc, routes: [msc1-t1, msc1-t2]}

psaps:
  - id: city
    name: CITY POLICE
    positions: 12
    answer_time: 4s
    alternate: county # takes its calls when its trunks are busy or it is closed
    rebid: {share: 30%, after: 20s}
    transfers:
      - {selective: fire, share: 10%, after: 20s, conference: 10s}
  - {id: county, name: COUNTY 9-1-1, positions: 6, answer_time: 4s}
  - {id: fire, name: FIRE DISPATCH, positions: 6, answer_time: 3s}

# An emergency service zone names the agencies for the sectors in it.
esns:
  - {esn: 47, psap: city, police: city, fire: fire, npa: 416, municipality: CITY, municipality_code: ZZY}
  - {esn: 28, psap: county, police: county, fire: fire, npa: 905, municipality: COUNTY, municipality_code: ZZX}

# Class WL2 adds Phase II to the cell site. Any long list may name a table instead: sectors: sectors.csv
sectors:
  - {esrd: 416-511-0001, switch: msc1, esn: 47, class: WL2, address: 100 MAIN ST EAST, lat: 43.77, lon: -79.41, azimuth: 60, weight: 2}
  - {esrd: 416-511-0002, switch: msc1, esn: 47, class: WL2, address: 100 MAIN ST EAST, lat: 43.77, lon: -79.41, azimuth: 180, weight: 2}
  - {esrd: 905-511-0001, switch: msc1, esn: 28, class: CEL, address: 5 KING RD}

# Groups are one-way. A call with no known ESRD goes to its group's default_esn.
trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 12, default_esn: 47}
  - {id: msc1-t2, from: msc1, to: t2, trunks: 12, default_esn: 47}
  - {id: t2-t1, from: t2, to: t1, trunks: 12}
  - {id: t1-t2, from: t1, to: t2, trunks: 12}
  - {id: t1-city, from: t1, to: city, trunks: 12}
  - {id: t2-city, from: t2, to: city, trunks: 12}
  - {id: t1-county, from: t1, to: county, trunks: 6}
  - {id: t2-county, from: t2, to: county, trunks: 6}
  - {id: t1-fire, from: t1, to: fire, trunks: 6}
  - {id: t2-fire, from: t2, to: fire, trunks: 6}

callers:
  redial: {share: 85%, after: 10s}
  unsubscribed: 5%
  moving: 30%

# The busy hour, all day long. To replay real calls instead: {switch: msc1, log: calls.csv}
traffic:
  - {switch: msc1, calls_per_hour: 90, talk: {exponential: 120s}}

# faults:
#   - {down: t1, at: 10m, for: 5m}

# A condition that is not met makes the exit status 1.
expect:
  - blocking < 0.001
