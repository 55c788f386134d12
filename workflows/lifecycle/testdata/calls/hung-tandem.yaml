# The tandem never answers, so the set-up is withdrawn after 20 s. It confirms a reset when it is back.
version: 1
extends: ../network.yaml
faults: [{hung: tandem, at: 1s, for: 40s}]
calls: [{at: 2s, sector: 416-511-0002, talk: 30s, callback: 416-555-0101}]
