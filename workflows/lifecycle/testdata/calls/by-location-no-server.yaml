# With the location server down the call goes by its sector at once, and is later transferred to east,
# which gets no display.
version: 1
extends: ../located.yaml
calls: [{at: 0s, sector: 416-511-0001, talk: 20s, callback: 416-555-0101, hangs_up: caller}]
faults: [{down: lis}]
