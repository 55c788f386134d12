# Wireline call control, callbacks, and the loss of a switch's SS7 links.
version: 1
timing: ideal
tandems: [{id: t1, psap_disconnect: 30s}]
ali_hosts: [{id: ali1}]
carriers: [{id: abc}, {id: clec}]
switches:
  - {id: office, carrier: clec, routes: [office-t1]}
  - {id: msc, carrier: abc, routes: [msc-t1]}
  - {id: backed, carrier: abc, routes: [backed-ss7, backed-fgd]}
psaps:
  - {id: holds, positions: 9, call_control: {hold: 2h}}
  - {id: slow, positions: 9, answer_time: 15s, callback: {talk: 10s, failed: 5s}}
  - {id: quick, positions: 9, callback: {talk: 10s}}
esns: [{esn: 1, psap: holds}, {esn: 2, psap: slow}, {esn: 3, psap: quick}]
sectors:
  - {esrd: 416-511-0001, switch: msc, esn: 2}
  - {esrd: 416-511-0002, switch: msc, esn: 3}
  - {esrd: 416-511-0003, switch: backed, esn: 1}
lines:
  - {number: 416-555-0191, switch: office, esn: 1}
  - {number: 416-555-0192, switch: office, esn: 1}
  - {number: 416-555-0193, switch: office, esn: 2}
trunk_groups:
  - {id: office-t1, from: office, to: t1, trunks: 4, signalling: FGC}
  - {id: msc-t1, from: msc, to: t1, trunks: 4}
  - {id: backed-ss7, from: backed, to: t1, trunks: 2}
  - {id: backed-fgd, from: backed, to: t1, trunks: 2, signalling: FGD, backup: true}
  - {id: t1-holds, from: t1, to: holds, trunks: 9}
  - {id: t1-slow, from: t1, to: slow, trunks: 9}
  - {id: t1-quick, from: t1, to: quick, trunks: 9}
faults:
  - {ss7: backed, at: 14s, for: 20s}
  - {down: t1-quick, at: 20s, for: 5s}
calls:
  - {at: 0s, sector: 416-555-0191, talk: 8s, hangs_up: caller} # 1 held until the tandem's timer
  - {at: 1s, sector: 416-555-0192, talk: 20s, hangs_up: psap, ringback: 8s} # 2 the off-hook tone, and forced disconnect
  - {at: 2s, sector: 416-555-0193, talk: 20s, patience: 6s} # 3 gives up, but rings on; is called back
  - {at: 3s, sector: 416-511-0001, talk: 20s, patience: 7s, callback: 416-555-0104} # 4 abandoned, and reached
  - {at: 4s, sector: 416-511-0001, talk: 20s, patience: 7s, handset: unsubscribed} # 5 cannot be dialled
  - {at: 5s, sector: 416-511-0002, talk: 60s, callback: 416-555-0106} # 6 cut off, and reached
  - {at: 6s, sector: 416-511-0003, talk: 20s, callback: 416-555-0107, hangs_up: psap} # 7 stays up without SS7
  - {at: 22s, sector: 416-511-0003, talk: 8s, callback: 416-555-0108, hangs_up: psap} # 8 takes the MF backup
  - {at: 48s, sector: 416-511-0003, talk: 8s, callback: 416-555-0109, hangs_up: psap} # 9 SS7 is back
