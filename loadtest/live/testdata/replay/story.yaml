# One call that overflows, is carried back, located, rebid and transferred. story.json is its history.
version: 1
tandems: [{id: t1, mate: t2}, {id: t2, mate: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers: [{id: abc, mpcs: [mpc1, mpc2], fix_time: 10s}]
switches: [{id: msc1, carrier: abc, routes: [msc1-t1, msc1-t2]}]
psaps: [{id: city, positions: 2, answer_time: 3s}, {id: fire, positions: 2, answer_time: 3s}]
esns: [{esn: 47, psap: city, fire: fire}]
sectors: [{esrd: 416-511-0001, switch: msc1, esn: 47, class: WL2, address: 100 MAIN ST, lat: 43.77, lon: -79.41}]
trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 2, default_esn: 47}
  - {id: msc1-t2, from: msc1, to: t2, trunks: 2, default_esn: 47}
  - {id: t2-t1, from: t2, to: t1, trunks: 2}
  - {id: t1-city, from: t1, to: city, trunks: 2}
  - {id: t1-fire, from: t1, to: fire, trunks: 2}
faults: [{down: msc1-t1}]
calls:
  - {at: 0s, sector: 416-511-0001, talk: 30s, rebid: {after: 10s}, transfer: {selective: fire, after: 30s, conference: 10s}}
