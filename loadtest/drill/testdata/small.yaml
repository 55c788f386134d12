# Nothing takes time but a fix, so every moment in a call can be worked out by hand.
version: 1
timing: ideal
tandems: [{id: t1, mate: t2}, {id: t2, mate: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers: [{id: abc, mpcs: [mpc1, mpc2], fix_time: 5s}]
switches: [{id: msc, carrier: abc, routes: [msc-t1, msc-t2]}]
psaps: [{id: city, positions: 99, alternate: town}, {id: town, positions: 99}]
esns: [{esn: 1, psap: city}, {esn: 2, psap: town}]
sectors:
  - {esrd: 416-511-0001, switch: msc, esn: 1, class: WL2, lat: 43.77, lon: -79.41}
  - {esrd: 416-511-0002, switch: msc, esn: 2, weight: 0}
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 4, default_esn: 1}
  - {id: msc-t2, from: msc, to: t2, trunks: 4, default_esn: 1}
  - {id: t2-t1, from: t2, to: t1, trunks: 99}
  - {id: t1-city, from: t1, to: city, trunks: 99}
  - {id: t2-city, from: t2, to: city, trunks: 99}
  - {id: t1-town, from: t1, to: town, trunks: 99}
facilities:
  - {id: duct, carries: [msc-t1, msc-t2]}
