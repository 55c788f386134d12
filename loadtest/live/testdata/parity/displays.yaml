# Default routing, the queue, locations and transfers.
version: 1
timing: ideal
tandems: [{id: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers:
  - {id: good, mpcs: [good1, good2], fix_time: 10s, mlp: {client_id: ali, password: secret, msid_type: MDN}}
  - {id: failing, mpcs: [failing1], fix_time: 5s, fix_failure: 100%}
  - {id: tardy, mpcs: [tardy1], fix_time: 45s}
switches:
  - {id: msc1, carrier: good, routes: [msc1-t1]}
  - {id: msc2, carrier: failing, routes: [msc2-t1]}
  - {id: msc3, carrier: tardy, routes: [msc3-t1]}
psaps:
  - {id: city, positions: 20, answer_time: 2s}
  - {id: lone, positions: 1, display: ontario-printer}
  - {id: police, positions: 3, answer_time: 2s}
  - {id: fire, positions: 3, answer_time: 2s}
  - {id: ambulance, positions: 3, answer_time: 2s}
esns:
  - {esn: 47, psap: city, police: police, fire: fire, ambulance: ambulance}
  - {esn: 28, psap: lone}
sectors:
  - {esrd: 416-511-0001, switch: msc1, esn: 47, class: WL2, address: 100 MAIN ST, lat: 43.77, lon: -79.41}
  - {esrd: 416-511-0002, switch: msc1, esn: 47, address: 200 MAIN ST}
  - {esrd: 905-511-0001, switch: msc1, esn: 28, provisioned: false}
  - {esrd: 905-511-0002, switch: msc1, esn: 28}
  - {esrd: 416-511-3001, switch: msc2, esn: 47, class: WL2, lat: 43.77, lon: -79.41}
  - {esrd: 416-511-5001, switch: msc3, esn: 47, class: WL2, lat: 43.77, lon: -79.41}
trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 20, default_esn: 47, esco: 123}
  - {id: msc2-t1, from: msc2, to: t1, trunks: 2, default_esn: 47}
  - {id: msc3-t1, from: msc3, to: t1, trunks: 2, default_esn: 47}
  - {id: t1-city, from: t1, to: city, trunks: 20}
  - {id: t1-lone, from: t1, to: lone, trunks: 4}
  - {id: t1-police, from: t1, to: police, trunks: 3}
  - {id: t1-fire, from: t1, to: fire, trunks: 3}
  - {id: t1-ambulance, from: t1, to: ambulance, trunks: 3}
calls:
  - {at: 0s, sector: 416-511-0001, talk: 50s, callback: 416-555-0101} # 1 Phase I, then II
  - {at: 1s, sector: 416-511-0001, talk: 80s, callback: 416-555-0102, speed_kmh: 100, rebid: {after: 35s}} # 2 rebid
  - {at: 2s, sector: 416-511-3001, talk: 40s, callback: 416-555-0103} # 3 the MPC's error code
  - {at: 3s, sector: 416-511-5001, talk: 90s, callback: 416-555-0104} # 4 the 30 s timer
  - {at: 4s, sector: 905-511-0001, talk: 30s, callback: 416-555-0105} # 5 unknown ESRD
  - {at: 5s, sector: 416-511-0002, talk: 30s, callback: 416-555-0106, handset: missing_esrd} # 6 ANI failure
  - {at: 6s, sector: 416-511-0002, talk: 30s, handset: missing_callback} # 7 ESCO for the callback number
  - {at: 7s, sector: 416-511-0002, talk: 30s, handset: unsubscribed} # 8 non-dialable
  - {at: 8s, sector: 905-511-0001, talk: 30s, callback: 416-555-0109, transfer: {selective: fire, after: 20s}} # 9 featureless
  - {at: 9s, sector: 416-511-0001, talk: 40s, callback: 416-555-0110, transfer: {selective: police, after: 35s, conference: 20s}} # 10
  - {at: 10s, sector: 416-511-0002, talk: 30s, callback: 416-555-0111, transfer: {selective: ambulance, after: 20s}} # 11
  - {at: 11s, sector: 416-511-0002, talk: 30s, callback: 416-555-0112, transfer: {fixed: fire, after: 20s}} # 12
  - {at: 12s, sector: 905-511-0002, talk: 80s, callback: 416-555-0113} # 13 takes the only position
  - {at: 30s, sector: 905-511-0002, talk: 20s, callback: 416-555-0114} # 14 queues, and is answered
  - {at: 45s, sector: 905-511-0002, talk: 20s, callback: 416-555-0115, patience: 22s} # 15 queues, and abandons
