# The network of the transcripts. Each one's scenario extends it.
version: 1
tandems: [{id: tandem}]
ali_hosts: [{id: ali}]
carriers: [{id: abc, mpcs: [mpc], fix_time: 10s}]
switches: [{id: msc, carrier: abc, routes: [msc-tandem]}]
psaps: [{id: psap, positions: 1, answer_time: 3s}, {id: fire, positions: 1, answer_time: 3s}]
esns: [{esn: 47, psap: psap, fire: fire}]
sectors:
  - {esrd: 416-511-0001, switch: msc, esn: 47, class: WL2, lat: 43.77, lon: -79.41}
  - {esrd: 416-511-0002, switch: msc, esn: 47}
  - {esrd: 416-511-0003, switch: msc, esn: 47, provisioned: false}
trunk_groups:
  - {id: msc-tandem, from: msc, to: tandem, trunks: 2, default_esn: 47}
  - {id: tandem-psap, from: tandem, to: psap, trunks: 2}
  - {id: tandem-fire, from: tandem, to: fire, trunks: 2}
