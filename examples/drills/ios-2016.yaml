# After the iOS incident of October 2016: handsets dialled 9-1-1 again and again, and real callers found the trunks full.
# A looping handset's first call counts as a call, and the rest as redials. Assumed: the network, and all times and counts.
# The expectations describe the damage and the recovery, so the drill passes. Put your own targets in their place.
version: 1
extends: county.yaml
duration: 90m

faults:
  - {redial_storm: north-msc, handsets: 60, every: 5s, talk: 15s, at: 20m, for: 30m}

expect:
  - blocking = 0 calls to 20m
  - answer_time p90 <= 15s to 19m
  - blocking > 15% from 21m to 50m
  - lost = 0 calls from 55m
