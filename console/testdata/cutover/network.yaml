version: 1
name: drill <img src=x>
tandems: [{id: t1}]
ali_hosts: [{id: ali1}]
carriers: [{id: abc}, {id: xyz}]
switches:
  - {id: abc-msc, carrier: abc, routes: [abc-t1, abc-line]}
  - {id: xyz-msc, carrier: xyz, routes: [xyz-t1, xyz-line]}
psaps: [{id: city, positions: 9}, {id: bench, positions: 3}]
esns: [{esn: 1, psap: city, npa: 416, municipality: CITY, municipality_code: ZZA}]
sectors:
  - {esrd: 416-511-0001, switch: abc-msc, esn: 1, address: 1 ELM ST}
  - {esrd: 416-511-1001, switch: xyz-msc, esn: 1, address: 3 ASH ST}
trunk_groups:
  - {id: abc-t1, from: abc-msc, to: t1, trunks: 2, default_esn: 1}
  - {id: abc-line, from: abc-msc, to: t1, trunks: 2, default_esn: 1, signalling: LINE}
  - {id: xyz-t1, from: xyz-msc, to: t1, trunks: 2, default_esn: 1}
  - {id: xyz-line, from: xyz-msc, to: t1, trunks: 2, default_esn: 1, signalling: LINE}
  - {id: t1-city, from: t1, to: city, trunks: 9}
  - {id: t1-bench, from: t1, to: bench, trunks: 3}
calls:
  - {at: 2s, sector: 416-511-0001, talk: 20s}
  - {at: 35s, sector: 416-511-0001, talk: 30s}
  - {at: 75s, sector: 416-511-1001, talk: 30s}
