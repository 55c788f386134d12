# The caller hangs up, the line is held for 5 s and rung back, and the call taker forces it free.
version: 1
extends: ../network.yaml
psaps: [{id: psap, positions: 1, call_control: {hold: 5s, ringback: 100%, talk: 10s}}, {id: fire, positions: 1}]
sectors: []
lines: [{number: 416-555-0199, switch: msc, esn: 47}]
calls: [{at: 0s, sector: 416-555-0199, talk: 20s, hangs_up: caller}]
