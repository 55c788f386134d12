# The branches in which versions of the call workflow take different steps. versionV/call-N.json is the history of
# call N as version V wrote it.
version: 1
timing: ideal
tandems: [{id: t1}]
ali_hosts: [{id: ali1}]
carriers: [{id: abc}]
switches: [{id: msc, carrier: abc, routes: [first, second]}, {id: office, carrier: abc, routes: [office-t1]}]
psaps: [{id: city, positions: 9, answer_time: 10s, call_control: {hold: 10s, ringback: 100%, talk: 10s}}]
esns: [{esn: 1, psap: city}]
sectors: [{esrd: 416-511-0001, switch: msc, esn: 1}]
lines: [{number: 416-555-0199, switch: office, esn: 1}, {number: 416-555-0198, switch: office, esn: 1}]
trunk_groups:
  - {id: first, from: msc, to: t1, trunks: 1}
  - {id: second, from: msc, to: t1, trunks: 1}
  - {id: office-t1, from: office, to: t1, trunks: 2}
  - {id: t1-city, from: t1, to: city, trunks: 9}
calls:
  - {at: 0s, sector: 416-511-0001, talk: 30s} # 1 takes the first route
  - {at: 5s, sector: 416-511-0001, talk: 30s} # 2 overflows
  - {at: 15s, sector: 416-511-0001, talk: 30s} # 3 is blocked
  - {at: 16s, sector: 416-555-0199, talk: 10s, hangs_up: caller} # 4 is held and rung back
  - {at: 17s, sector: 416-555-0198, talk: 10s, patience: 4s} # 5 hangs up while it rings
