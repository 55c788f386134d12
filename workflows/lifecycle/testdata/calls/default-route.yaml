# The ESRD has no record, so the call goes to the group's default PSAP, and the screen says so.
version: 1
extends: ../network.yaml
calls: [{at: 0s, sector: 416-511-0003, talk: 30s, callback: 416-555-0101, hangs_up: psap}]
