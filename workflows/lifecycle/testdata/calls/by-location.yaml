# The call waits for its position and goes to east, which gets its displays from the location server.
version: 1
extends: ../located.yaml
calls: [{at: 0s, sector: 416-511-0001, talk: 20s, callback: 416-555-0101, hangs_up: caller}]
