# The network that the drills here extend: two carriers, paired tandems and ALI hosts, and two PSAPs.
# Everything in it is assumed, but for the mean talk time (Vermont, 2017) and the redials (NENA's staffing guide).
# Its weak points: e911twin drill sweep county.yaml --depth 2
version: 1

tandems: [{id: t1, mate: t2}, {id: t2, mate: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]

# Two hosts and two MPCs make the four links to each carrier of BID-0028, section 7.0.
carriers:
  - {id: north, mpcs: [north-mpc1, north-mpc2], fix_time: {uniform: [4s, 12s]}}
  - {id: south, mpcs: [south-mpc1, south-mpc2], fix_time: {uniform: [4s, 12s]}}
switches:
  - {id: north-msc, carrier: north, routes: [north-t1, north-t2]}
  - {id: south-msc, carrier: south, routes: [south-t1, south-t2]}

psaps:
  - {id: city, positions: 22, answer_time: 3s, alternate: sheriff}
  - {id: sheriff, positions: 16, answer_time: 3s, alternate: city}
esns:
  - {esn: 1, psap: city}
  - {esn: 2, psap: sheriff}

sectors:
  - {esrd: 613-511-0001, switch: north-msc, esn: 1, class: WL2, address: 10 MILL ST, lat: 45.41, lon: -75.70, weight: 2}
  - {esrd: 613-511-0002, switch: north-msc, esn: 2, class: WL2, address: 900 RIDGE RD, lat: 45.50, lon: -75.60}
  - {esrd: 613-511-1001, switch: south-msc, esn: 1, class: WL2, address: 45 CANAL AVE, lat: 45.39, lon: -75.69, weight: 2}
  - {esrd: 613-511-1002, switch: south-msc, esn: 2, class: WL2, address: 2200 QUARRY RD, lat: 45.28, lon: -75.75}

trunk_groups:
  - {id: north-t1, from: north-msc, to: t1, trunks: 18, default_esn: 1}
  - {id: north-t2, from: north-msc, to: t2, trunks: 18, default_esn: 1}
  - {id: south-t1, from: south-msc, to: t1, trunks: 18, default_esn: 1}
  - {id: south-t2, from: south-msc, to: t2, trunks: 18, default_esn: 1}
  - {id: t1-t2, from: t1, to: t2, trunks: 24}
  - {id: t2-t1, from: t2, to: t1, trunks: 24}
  - {id: t1-city, from: t1, to: city, trunks: 24}
  - {id: t2-city, from: t2, to: city, trunks: 24}
  - {id: t1-sheriff, from: t1, to: sheriff, trunks: 16}
  - {id: t2-sheriff, from: t2, to: sheriff, trunks: 16}

callers:
  redial: {share: 85%, after: 10s}
  patience: {uniform: [30s, 120s]}

traffic:
  - {switch: north-msc, calls_per_hour: 160, talk: &talk {lognormal: {mean: 125s, sd: 110s}}}
  - {switch: south-msc, calls_per_hour: 160, talk: *talk}

expect:
  - grade_of_service
  - lost < 0.001
  - phase1 >= 99%
  - phase2 >= 90%
