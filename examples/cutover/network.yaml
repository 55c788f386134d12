# The Ontario trial's network on the day of its cutover: every carrier still has its line-side trunks, and there
# is a test PSAP. The carriers, sectors and callers are those of ../ontario.yaml.
version: 1
name: ontario-cutover
extends: ../ontario.yaml

# A switch hunts only its line-side route until the plan moves it.
switches:
  - {id: microcell-msc, carrier: microcell, routes: [microcell-t1, microcell-line]}
  - {id: bell-msc, carrier: bell, routes: [bell-t1, bell-t2, bell-line]}
  - {id: rogers-msc, carrier: rogers, routes: [rogers-t1, rogers-t2, rogers-line]}
  - {id: telus-pcs-msc, carrier: telus-pcs, routes: [telus-pcs-t1, telus-pcs-line]}
  - {id: telus-esmr-msc, carrier: telus-esmr, routes: [telus-esmr-t1, telus-esmr-line]}

trunk_groups: trunks.csv

# Assumed: positions and trunks enough for the load below.
psaps:
  - id: toronto
    name: TORONTO POLICE
    positions: 10
    answer_time: {exponential: 4s}
    alternate: bell-neutral
    rebid: {share: 25%, after: 20s}
    transfers:
      - {fixed: toronto-ambulance, share: 15%, after: 20s, conference: 10s}
      - {fixed: toronto-fire, share: 5%, after: 20s, conference: 10s}
  - {id: toronto-fire, name: TORONTO FIRE, positions: 6, answer_time: 3s}
  - {id: toronto-ambulance, name: TORONTO AMBULANCE, positions: 8, answer_time: 3s}
  - id: bell-neutral
    name: BELL NEUTRAL ANSWER
    positions: 8
    answer_time: {exponential: 4s}
    alternate: york-police
    transfers:
      - {selective: police, share: 80%, after: 10s, conference: 5s}
      - {selective: ambulance, share: 15%, after: 10s, conference: 5s}
      - {selective: fire, share: 5%, after: 10s, conference: 5s}
  - {id: york-police, name: YORK REGION POLICE, positions: 8, answer_time: 3s}
  - {id: vaughan-fire, name: VAUGHAN FIRE, positions: 4, answer_time: 3s}
  - {id: georgian-ambulance, name: GEORGIAN AMBULANCE, positions: 6, answer_time: 3s}
  - {id: test-psap, name: TEST PSAP, positions: 4, answer_time: 2s}

# Assumed: ESN 29. It gives area code 905 a second zone, so that a record can be valid and yet wrong.
esns:
  - {esn: 47, psap: toronto, police: toronto, fire: toronto-fire, ambulance: toronto-ambulance, npa: 416, municipality: TORONTO, municipality_code: ZZY}
  - {esn: 28, psap: bell-neutral, police: york-police, fire: vaughan-fire, ambulance: georgian-ambulance, npa: 905, municipality: YORK REGION, municipality_code: ZZX}
  - {esn: 29, psap: york-police, police: york-police, fire: vaughan-fire, ambulance: georgian-ambulance, npa: 905, municipality: YORK NORTH, municipality_code: ZZW}

# Assumed: about ten times the trial's mean load, so that half an hour proves something of the smallest carrier.
traffic:
  - {switch: microcell-msc, calls_per_hour: 12, talk: &talk {lognormal: {mean: 125s, sd: 110s}}}
  - {switch: bell-msc, calls_per_hour: 24, talk: *talk}
  - {switch: rogers-msc, calls_per_hour: 24, talk: *talk}
  - {switch: telus-pcs-msc, calls_per_hour: 12, talk: *talk}
  - {switch: telus-esmr-msc, calls_per_hour: 12, talk: *talk}
