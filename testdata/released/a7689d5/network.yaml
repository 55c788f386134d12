# With plan.yaml: the baseline ends at 60s, abc moves at 120s and xyz at 300s, and the soak runs from 420s to 540s.
version: 1
tandems: [{id: t1}]
ali_hosts: [{id: ali1}]
carriers:
  - {id: abc, company_code: AB, lsp_id: ABC, esrd_blocks: [{from: 416-511-0000, to: 416-511-0099}], mpcs: [mpc1], fix_time: 2s}
  - {id: xyz}
switches:
  - {id: abc-msc, carrier: abc, routes: [abc-t1, abc-line]}
  - {id: xyz-msc, carrier: xyz, routes: [xyz-t1, xyz-line]}
psaps:
  - {id: east, positions: 9}
  - {id: west, positions: 9}
  - {id: bench, positions: 3}
esns:
  - {esn: 1, psap: east, npa: 416, municipality: EAST, municipality_code: ZZA}
  - {esn: 2, psap: west, npa: 416, municipality: WEST, municipality_code: ZZB}
sectors:
  - {esrd: 416-511-0001, switch: abc-msc, esn: 1, address: 1 ELM ST, class: WL2, lat: 43.7, lon: -79.4}
  - {esrd: 416-511-0002, switch: abc-msc, esn: 2, address: 2 Oak St}
  - {esrd: 416-511-1001, switch: xyz-msc, esn: 2, address: 3 ASH ST}
trunk_groups:
  - {id: abc-t1, from: abc-msc, to: t1, trunks: 3, default_esn: 1}
  - {id: abc-line, from: abc-msc, to: t1, trunks: 4, default_esn: 1, signalling: LINE}
  - {id: xyz-t1, from: xyz-msc, to: t1, trunks: 2, default_esn: 1}
  - {id: xyz-line, from: xyz-msc, to: t1, trunks: 4, default_esn: 1, signalling: LINE}
  - {id: t1-east, from: t1, to: east, trunks: 9}
  - {id: t1-west, from: t1, to: west, trunks: 9}
  - {id: t1-bench, from: t1, to: bench, trunks: 3}
calls:
  - {at: 10s, sector: 416-511-0002, talk: 30s}
  - {at: 70s, sector: 416-511-0001, talk: 90s}
  - {at: 150s, sector: 416-511-0002, talk: 30s}
  - {at: 160s, sector: 416-511-1001, talk: 30s}
  - {at: 250s, sector: 416-511-1001, talk: 80s}
  - {at: 330s, sector: 416-511-1001, talk: 30s}
  - {at: 335s, sector: 416-511-0001, talk: 30s}
  - {at: 450s, sector: 416-511-0002, talk: 60s}
  - {at: 490s, sector: 416-511-1001, talk: 30s}
