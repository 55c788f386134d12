# The network of compose.yaml, and of the container drills. Its calls and timers are short, to be watched in real time.
version: 1
name: containers

tandems: [{id: t1, mate: t2}, {id: t2, mate: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
ali: {heartbeat: 1s, bid_timeout: 2s, bid_tries: 8}
update_delay: 200ms

carriers:
  - {id: abc, name: ABC WIRELESS, lsp_id: ABC, company_code: AB, exchanges: [416-511], mpcs: [mpc1, mpc2], fix_time: 1s}
switches:
  - {id: msc1, carrier: abc, routes: [msc1-t1, msc1-t2]}
psaps:
  - {id: city, name: CITY POLICE, positions: 40}
esns:
  - {esn: 47, psap: city, npa: 416, municipality: CITY, municipality_code: ZZY}

sectors:
  - {esrd: 416-511-0001, switch: msc1, esn: 47, class: WL2, address: 100 MAIN ST EAST, lat: 43.77, lon: -79.41}
  # A new site. Its calls are default routed, and show no record, until its carrier uploads one.
  - {esrd: 416-511-0002, switch: msc1, esn: 47, class: WL2, address: 5 KING RD, lat: 43.79, lon: -79.38, provisioned: false}

trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 40, default_esn: 47}
  - {id: msc1-t2, from: msc1, to: t2, trunks: 40, default_esn: 47}
  - {id: t1-t2, from: t1, to: t2, trunks: 40}
  - {id: t2-t1, from: t2, to: t1, trunks: 40}
  - {id: t1-city, from: t1, to: city, trunks: 40}
  - {id: t2-city, from: t2, to: city, trunks: 40}

traffic:
  - {switch: msc1, calls_per_hour: 5400, talk: 10s}
