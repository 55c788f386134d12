# One call that is picked up soon after its display, and one that rings for longer than an activity waits.
version: 1
tandems: [{id: t1}]
ali_hosts: [{id: ali1}]
switches: [{id: msc, routes: [msc-t1]}]
psaps: [{id: quick, positions: 1, answer_time: 0.8s}, {id: slow, positions: 1, answer_time: 6s}]
esns: [{esn: 1, psap: quick}, {esn: 2, psap: slow}]
sectors: [{esrd: 416-511-0001, switch: msc, esn: 1}, {esrd: 416-511-0002, switch: msc, esn: 2}]
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 2}
  - {id: t1-quick, from: t1, to: quick, trunks: 1}
  - {id: t1-slow, from: t1, to: slow, trunks: 1}
calls:
  - {at: 0s, sector: 416-511-0001, talk: 2s}
  - {at: 0s, sector: 416-511-0002, talk: 2s}
