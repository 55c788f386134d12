# The caller gives up during the wait. The late position leads to no ECRF and no PSAP.
version: 1
extends: ../located.yaml
calls: [{at: 0s, sector: 416-511-0001, talk: 20s, callback: 416-555-0101, hangs_up: caller, patience: 1s}]
