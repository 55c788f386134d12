# A mobile switch on CAMA trunks.
version: 1
tandems: [{id: t1, mate: t2}, {id: t2}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers:
  - {id: lake, name: LAKE MOBILE, lsp_id: LAKE, company_code: LK}
switches:
  - {id: msc, carrier: lake, routes: [msc-t1, msc-t2]}
psaps:
  - {id: kingston, positions: 8, answer_time: 4s, transfers: [{selective: fire, share: 10%}]}
  - {id: napanee, positions: 4, answer_time: 4s}
  - {id: fire, positions: 4, answer_time: 4s}
esns:
  - {esn: 101, psap: kingston, fire: fire, npa: 613, municipality: KINGSTON, municipality_code: KGN}
  - {esn: 102, psap: napanee, fire: fire, npa: 613, municipality: NAPANEE, municipality_code: NAP}
sectors:
  - {esrd: 613-511-1001, switch: msc, esn: 101, address: 120 Princess St}
  - {esrd: 613-511-1002, switch: msc, esn: 101, address: 945 Gardiners Rd}
  - {esrd: 613-511-2001, switch: msc, esn: 102, address: 45 Dundas St W}
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 12, default_esn: 101, signalling: CAMA}
  - {id: msc-t2, from: msc, to: t2, trunks: 12, default_esn: 101, signalling: CAMA}
  - {id: t2-t1, from: t2, to: t1, trunks: 12}
  - {id: t1-kingston, from: t1, to: kingston, trunks: 10}
  - {id: t2-kingston, from: t2, to: kingston, trunks: 10}
  - {id: t1-napanee, from: t1, to: napanee, trunks: 8}
  - {id: t2-napanee, from: t2, to: napanee, trunks: 8}
  - {id: t1-fire, from: t1, to: fire, trunks: 6}
  - {id: t2-fire, from: t2, to: fire, trunks: 6}
traffic:
  - {switch: msc, calls_per_hour: 50, talk: {exponential: 100s}}
