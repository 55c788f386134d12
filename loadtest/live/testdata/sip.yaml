# The tests of outside SIP equipment extend this, and give the PSAPs.
version: 1
timing: ideal
sip: {timeout: 2s, missed: 1}
tandems: [{id: t1}]
ali_hosts: [{id: ali}]
carriers: [{id: abc, mpcs: [mpc], fix_time: 0s}]
switches: [{id: msc, carrier: abc, routes: [msc-t1], sip: {listen: 0}}]
psaps: [{id: city, positions: 500}, {id: county, positions: 500}, {id: fire, positions: 500}]
esns: [{esn: 1, psap: city, fire: fire}, {esn: 2, psap: county}]
sectors:
  - {esrd: 416-511-0001, switch: msc, esn: 1, class: WL2, lat: 43.64, lon: -79.39, address: 1 KING ST}
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 500, default_esn: 2}
  - {id: t1-city, from: t1, to: city, trunks: 500, signalling: SIP}
  - {id: t1-county, from: t1, to: county, trunks: 500}
  - {id: t1-fire, from: t1, to: fire, trunks: 500, signalling: SIP}
