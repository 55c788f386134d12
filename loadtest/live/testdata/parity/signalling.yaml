# Every kind of trunk, right and wrong, with real set-up times, under BellSouth's rules.
version: 1
profile: bellsouth
tandems: [{id: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers: [{id: abc, mpcs: [mpc1, mpc2], fix_time: 5s}, {id: clec}]
switches:
  - {id: called, carrier: abc, routes: [called-t1]}
  - {id: mistyped, carrier: abc, routes: [mistyped-t1]}
  - {id: refused, carrier: abc, routes: [refused-t1]}
  - {id: keyed, carrier: abc, routes: [keyed-t1]}
  - {id: cama, carrier: abc, routes: [cama-t1]}
  - {id: backed, carrier: abc, routes: [backed-ss7, backed-fgd]}
  - {id: lineside, carrier: abc, routes: [lineside-t1]}
  - {id: office, carrier: clec, routes: [office-t1]}
psaps:
  - {id: twenty, positions: 20}
  - {id: eight, positions: 20, call_control: {hold: 10s, ringback: 100%, talk: 10s}}
esns: [{esn: 1, psap: twenty}, {esn: 2, psap: eight}]
sectors:
  - {esrd: 704-511-0001, switch: called, esn: 2, class: WL2, lat: 35.22, lon: -80.84}
  - {esrd: 704-511-0002, switch: mistyped, esn: 2}
  - {esrd: 704-511-0003, switch: refused, esn: 1}
  - {esrd: 704-511-0004, switch: keyed, esn: 1}
  - {esrd: 704-511-0005, switch: cama, esn: 1}
  - {esrd: 980-511-0006, switch: cama, esn: 2}
  - {esrd: 704-511-0007, switch: backed, esn: 1}
  - {esrd: 704-511-0008, switch: lineside, esn: 2}
lines:
  - {number: 704-555-0199, switch: office, esn: 2, address: 1 ELM ST}
esrk_pools:
  - {id: keys, switch: keyed, esn: 1, first: 704-211-0000, keys: 1}
trunk_groups:
  - {id: called-t1, from: called, to: t1, trunks: 3, default_esn: 1, signalling: WRLS_CLD, continuity: true}
  - {id: mistyped-t1, from: mistyped, to: t1, trunks: 2, default_esn: 1, generic_digits_type: 0}
  - {id: refused-t1, from: refused, to: t1, trunks: 2, default_esn: 1, sends: I3}
  - {id: keyed-t1, from: keyed, to: t1, trunks: 2, default_esn: 1}
  - {id: cama-t1, from: cama, to: t1, trunks: 2, default_esn: 1, signalling: CAMA, npa: 704}
  - {id: backed-ss7, from: backed, to: t1, trunks: 2, default_esn: 1}
  - {id: backed-fgd, from: backed, to: t1, trunks: 2, default_esn: 1, signalling: FGD, backup: true}
  - {id: lineside-t1, from: lineside, to: t1, trunks: 2, default_esn: 1, signalling: LINE}
  - {id: office-t1, from: office, to: t1, trunks: 2, default_esn: 1, signalling: FGC}
  - {id: t1-twenty, from: t1, to: twenty, trunks: 20, signalling: MF20}
  - {id: t1-eight, from: t1, to: eight, trunks: 20, signalling: MF8}
faults:
  - {down: backed-ss7}
calls:
  - {at: 0s, sector: 704-511-0001, talk: 60s, callback: 704-555-0101, hangs_up: caller, rebid: {after: 25s}} # 1 hybrid; Phase II on a rebid
  - {at: 1s, sector: 704-511-0002, talk: 30s, callback: 704-555-0102} # 2 Generic Digits of the wrong type
  - {at: 2s, sector: 704-511-0003, talk: 30s, callback: 704-555-0103} # 3 option I3
  - {at: 3s, sector: 704-511-0004, talk: 60s, callback: 704-555-0104} # 4 an ESRK
  - {at: 4s, sector: 704-511-0005, talk: 30s, callback: 704-555-0105} # 5 CAMA has no room for the callback number, so the carrier sends it
  - {at: 5s, sector: 980-511-0006, talk: 30s, callback: 704-555-0106} # 6 nor has it room for a second area code
  - {at: 6s, sector: 704-511-0007, talk: 30s, callback: 704-555-0107} # 7 the MF backup
  - {at: 7s, sector: 704-511-0008, talk: 30s, callback: 704-555-0108} # 8 line-side
  - {at: 8s, sector: 704-555-0199, talk: 30s, hangs_up: caller} # 9 wireline call control
  - {at: 30s, sector: 704-511-0004, talk: 30s, callback: 704-555-0110} # 10 the pool is empty and the number is lost
