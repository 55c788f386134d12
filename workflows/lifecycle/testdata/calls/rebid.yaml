# The call taker asks for a fresh position.
version: 1
extends: ../network.yaml
calls: [{at: 0s, sector: 416-511-0001, talk: 40s, callback: 416-555-0101, hangs_up: caller, rebid: {after: 15s}}]
