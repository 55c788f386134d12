# The first file has a wrong ESN, and is rejected. The second corrects it.
version: 1
tandems: [{id: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
update_delay: 30s
carriers: [{id: abc, name: ABC WIRELESS, company_code: AB, lsp_id: ABC, exchanges: [416-511, 905-511]}]
switches: [{id: msc1, carrier: abc, routes: [msc1-t1]}]
psaps: [{id: city, positions: 9}, {id: york, positions: 9}]
esns:
  - {esn: 47, psap: city, npa: 416, municipality: TORONTO, municipality_code: ZZY}
  - {esn: 28, psap: york, npa: 905, municipality: YORK, municipality_code: ZZX}
sectors:
  - {esrd: 905-511-0001, switch: msc1, esn: 28, provisioned: false}
  - {esrd: 905-511-0002, switch: msc1, esn: 28, provisioned: false}
trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 9, default_esn: 47}
  - {id: t1-city, from: t1, to: city, trunks: 9}
  - {id: t1-york, from: t1, to: york, trunks: 9}
records:
  - {file: AB00001I}
  - {file: AB00002I, at: 30s}
calls:
  - {at: 0s, sector: 905-511-0001, talk: 25s, callback: 416-555-0101} # 1 its record was accepted
  - {at: 1s, sector: 905-511-0002, talk: 25s, callback: 416-555-0102} # 2 its record was rejected
  - {at: 40s, sector: 905-511-0002, talk: 15s, callback: 416-555-0103} # 3 the correction is still on its way
  - {at: 85s, sector: 905-511-0002, talk: 25s, callback: 416-555-0104} # 4 cured
