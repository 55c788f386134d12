# A selective transfer to fire. The first call taker stays on for 5 s after fire answers.
version: 1
extends: ../network.yaml
calls:
  - {at: 0s, sector: 416-511-0002, talk: 30s, callback: 416-555-0101, hangs_up: caller,
     transfer: {selective: fire, after: 10s, conference: 5s}}
