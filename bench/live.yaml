# The live benchmark: one call a second, times --load, with real set-up times, Phase II and enough trunks for all.
version: 1
name: live-benchmark
tandems:
  - {id: t1, mate: t2}
  - {id: t2, mate: t1}
ali_hosts: [{id: ali1}, {id: ali2}]
carriers:
  - {id: abc, mpcs: [mpc1, mpc2], fix_time: 5s}
switches:
  - {id: msc1, carrier: abc, routes: [msc1-t1, msc1-t2]}
psaps:
  - {id: city, positions: 2000, answer_time: 2s}
esns:
  - {esn: 47, psap: city}
sectors:
  - {esrd: 416-511-0001, switch: msc1, esn: 47, class: WL2, address: 100 MAIN ST EAST, lat: 43.77, lon: -79.41}
trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 2000, default_esn: 47}
  - {id: msc1-t2, from: msc1, to: t2, trunks: 2000, default_esn: 47}
  - {id: t2-t1, from: t2, to: t1, trunks: 2000}
  - {id: t1-city, from: t1, to: city, trunks: 2000, signalling: MF8}
  - {id: t2-city, from: t2, to: city, trunks: 2000, signalling: MF8}
traffic:
  - {switch: msc1, calls_per_hour: 3600, talk: 10s}
expect:
  - lost <= 0 calls
  - phase1 >= 100%
  - phase2 >= 100%
