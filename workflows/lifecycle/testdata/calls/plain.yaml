# A wireless call with Phase II. The package comment of event lists the same messages.
version: 1
extends: ../network.yaml
calls: [{at: 0s, sector: 416-511-0001, talk: 30s, callback: 416-555-0101, hangs_up: caller}]
