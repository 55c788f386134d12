# A real month replayed: 41,217 offered, exactly 1,023 overflowed and 74 blocked.
# The log is third-party data. docs/development/testing.md says where it comes from.
version: 1
name: seattle
timing: ideal
tandems:
  - {id: t1, mate: t2}
  - {id: t2, mate: t1}
ali_hosts: [{id: ali1}, {id: ali2}]
carriers:
  - {id: abc, name: ABC WIRELESS, lsp_id: ABC, mpcs: [mpc1, mpc2], fix_time: {exponential: 8s}}
switches:
  - {id: msc1, carrier: abc, routes: [msc1-t1, msc1-t2]}
psaps:
  - {id: city, positions: 100}
esns:
  - {esn: 47, psap: city}
sectors:
  - {esrd: 416-511-0001, switch: msc1, esn: 47, class: WL2, address: 100 MAIN ST EAST, lat: 43.77, lon: -79.41}
trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 8, default_esn: 47, signalling: WRLS_STD}
  - {id: msc1-t2, from: msc1, to: t2, trunks: 4, default_esn: 47, signalling: WRLS_STD}
  - {id: t2-t1, from: t2, to: t1, trunks: 100}
  - {id: t1-city, from: t1, to: city, trunks: 100}
  - {id: t2-city, from: t2, to: city, trunks: 100}
traffic:
  - {switch: msc1, log: seattle-2020-09-calls.csv}
