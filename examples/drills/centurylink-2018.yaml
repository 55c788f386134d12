# After CenturyLink, December 2018: a transport network failed, and calls that got through had no ALI.
# Both hosts stay healthy, so neither has anything to fail over to. Assumed: the network and all times.
# The expectations describe the damage and the recovery, so the drill passes. Put your own targets in their place.
version: 1
extends: county.yaml
duration: 4h

facilities:
  - id: transport
    links: [{from: city, to: ali1}, {from: city, to: ali2}, {from: sheriff, to: ali1}, {from: sheriff, to: ali2}]

faults:
  - {down: transport, at: 1h, for: 2h}

expect:
  - lost = 0 calls
  - answer_time p90 <= 15s
  - phase1 = 0 calls from 1h to 2h59m
  - phase1 = 100% from 3h
