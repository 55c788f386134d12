# The second ECRF answers after the first has had its second. A transfer then goes to the fire agency of east.
version: 1
extends: ../located.yaml
calls: [{at: 0s, sector: 416-511-0001, talk: 20s, callback: 416-555-0101, hangs_up: caller,
         transfer: {selective: fire, after: 10s}}]
faults: [{hung: ecrf1, at: 0s, for: 30s}]
