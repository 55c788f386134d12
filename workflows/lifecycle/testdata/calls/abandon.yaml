# Call 2 waits for the only position, and its caller gives up. Call 3 finds both trunks busy.
version: 1
extends: ../network.yaml
calls:
  - {at: 0s, sector: 416-511-0002, talk: 30s, callback: 416-555-0101, hangs_up: caller}
  - {at: 10s, sector: 416-511-0002, talk: 30s, callback: 416-555-0102, patience: 8s}
  - {at: 15s, sector: 416-511-0002, talk: 30s, callback: 416-555-0103}
