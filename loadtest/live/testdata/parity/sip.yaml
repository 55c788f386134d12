# SIP groups from a switch, between tandems and to a PSAP, with ISUP and MF beside them.
version: 1
tandems: [{id: t1, mate: t2}, {id: t2, mate: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers: [{id: abc, mpcs: [mpc1], fix_time: 5s}]
sip: {timeout: 4s, options_every: 10s, missed: 2}
switches:
  - {id: modern, carrier: abc, routes: [modern-t1]}
  - {id: legacy, carrier: abc, routes: [legacy-t1]}
  - {id: backed, carrier: abc, routes: [backed-sip, backed-ss7]}
psaps:
  - {id: onsip, positions: 5, answer_time: 5s}
  - {id: onmf, positions: 5}
  - {id: far, positions: 5}
  - {id: closed, positions: 0}
esns: [{esn: 1, psap: onsip, fire: onmf}, {esn: 2, psap: onmf}, {esn: 3, psap: far, tandem: t2}, {esn: 4, psap: closed}]
sectors:
  - {esrd: 416-511-0001, switch: modern, esn: 1, class: WL2, lat: 43.64, lon: -79.39, address: "1 KING & <QUEEN>"}
  - {esrd: 416-511-0002, switch: modern, esn: 2}
  - {esrd: 416-511-0003, switch: legacy, esn: 3, lat: 43.7, lon: -79.4}
  - {esrd: 416-511-0004, switch: legacy, esn: 4}
  - {esrd: 416-511-0005, switch: backed, esn: 2}
  - {esrd: 416-511-0006, switch: modern, esn: 4}
trunk_groups:
  - {id: modern-t1, from: modern, to: t1, trunks: 3, default_esn: 2, signalling: SIP}
  - {id: legacy-t1, from: legacy, to: t1, trunks: 3, default_esn: 2}
  - {id: backed-sip, from: backed, to: t1, trunks: 3, default_esn: 2, signalling: SIP}
  - {id: backed-ss7, from: backed, to: t1, trunks: 3, default_esn: 2, backup: true}
  - {id: t1-t2, from: t1, to: t2, trunks: 3, signalling: SIP}
  - {id: t1-onsip, from: t1, to: onsip, trunks: 3, signalling: SIP}
  - {id: t1-onmf, from: t1, to: onmf, trunks: 5}
  - {id: t1-closed, from: t1, to: closed, trunks: 2, signalling: SIP}
  - {id: t2-far, from: t2, to: far, trunks: 2, signalling: SIP}
faults:
  - {down: backed-sip, at: 15s, for: 30s}
calls:
  - {at: 0s, sector: 416-511-0001, talk: 20s, callback: 416-555-0101, transfer: {selective: fire, talk: 10s}} # 1 SIP all the way, then a transfer to MF
  - {at: 1s, sector: 416-511-0002, talk: 20s, callback: 416-555-0102} # 2 SIP to MF
  - {at: 2s, sector: 416-511-0003, talk: 20s, callback: 416-555-0103} # 3 ISUP to SIP, and on to the home tandem
  - {at: 3s, sector: 416-511-0004, talk: 20s, callback: 416-555-0104} # 4 the PSAP's 486 becomes cause 17
  - {at: 4s, sector: 416-511-0002, talk: 30s, handset: missing_esrd, callback: 416-555-0105} # 5 default routed
  - {at: 5s, sector: 416-511-0005, talk: 60s, callback: 416-555-0106} # 6 cut off when its group fails
  - {at: 10s, sector: 416-511-0002, talk: 20s, callback: 416-555-0107} # 7 past the limit on sessions
  - {at: 17s, sector: 416-511-0005, talk: 10s, callback: 416-555-0108} # 8 its INVITE times out, and it takes the backup
  - {at: 37s, sector: 416-511-0005, talk: 10s, callback: 416-555-0109} # 9 the group has left the hunt
  - {at: 50s, sector: 416-511-0001, talk: 10s, patience: 2s, callback: 416-555-0110} # 10 CANCEL
  - {at: 51s, sector: 416-511-0006, talk: 10s, callback: 416-555-0111} # 11 486 from end to end
  - {at: 62s, sector: 416-511-0005, talk: 5s, callback: 416-555-0112} # 12 OPTIONS has found the group again
