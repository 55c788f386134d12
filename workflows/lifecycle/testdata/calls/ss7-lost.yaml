# The release of a call is lost with the SS7 links, and the trunk is reset once they are back.
version: 1
extends: ../network.yaml
faults: [{ss7: msc, at: 10s, for: 25s}]
calls: [{at: 0s, sector: 416-511-0002, talk: 8s, callback: 416-555-0101, hangs_up: caller}]
