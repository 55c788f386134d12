# The PSAP's own call takers are slow enough for a person to answer first.
version: 1
timing: ideal
tandems: [{id: t1}]
ali_hosts: [{id: ali1}]
carriers: [{id: abc}]
switches: [{id: msc1, carrier: abc, routes: [msc1-t1], sip: {listen: 0}}]
psaps: [{id: city, positions: 2, answer_time: 10m}]
esns: [{esn: 47, psap: city}]
sectors: [{esrd: 416-511-0001, switch: msc1, esn: 47}]
trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 2, default_esn: 47}
  - {id: t1-city, from: t1, to: city, trunks: 2}
