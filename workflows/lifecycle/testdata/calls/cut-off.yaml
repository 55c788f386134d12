# The trunk to the PSAP fails during the call.
version: 1
extends: ../network.yaml
faults: [{down: tandem-psap, at: 15s, for: 5s}]
calls: [{at: 0s, sector: 416-511-0002, talk: 30s, callback: 416-555-0101}]
