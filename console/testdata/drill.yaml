# Names that look like markup must stay text on every page.
version: 1
name: drill <img src=x>
tandems: [{id: t1, mate: t2}, {id: t2, mate: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers:
  - id: abc
    name: ABC <B>WIRELESS
    lsp_id: ABC
    company_code: AB
    exchanges: [416-511, 416-555]
    mpcs: [mpc1, mpc2]
    fix_time: 2s
    fix_failure: 0%
    mlp: {client_id: twin, password: open-sesame}
switches: [{id: msc1, carrier: abc, routes: [msc1-t1, msc1-t2]}, {id: office, carrier: abc, routes: [office-t1]}]
psaps:
  - {id: city, name: CITY <I>POLICE, positions: 40, answer_time: 1s}
  - {id: fire, name: FIRE DISPATCH, positions: 2, answer_time: 1s}
esns: [{esn: 47, psap: city, police: city, fire: fire, npa: 416, municipality: CITY, municipality_code: ZZY}]
sectors:
  - {esrd: 416-511-0001, switch: msc1, esn: 47, class: WL2, address: 100 MAIN ST, lat: 43.77, lon: -79.41, azimuth: 60}
  - {esrd: 416-511-0002, switch: msc1, esn: 47, provisioned: false}
lines: [{number: 416-555-0199, switch: office, esn: 47, address: 1 ELM ST}]
trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 20, default_esn: 47}
  - {id: msc1-t2, from: msc1, to: t2, trunks: 20, default_esn: 47}
  - {id: t2-t1, from: t2, to: t1, trunks: 20}
  - {id: t1-city, from: t1, to: city, trunks: 40}
  - {id: t2-city, from: t2, to: city, trunks: 20}
  - {id: t1-fire, from: t1, to: fire, trunks: 2}
  - {id: office-t1, from: office, to: t1, trunks: 2, default_esn: 47}
traffic: [{switch: msc1, calls_per_hour: 600, talk: 5s}]
