# On paper every switch has two routes and every host two links. On the ground some share a duct or a building.
# A plain run passes. The sweep names them: e911twin drill sweep false-diversity.yaml --except msc,psap
version: 1
extends: county.yaml

# Assumed.
facilities:
  # Both of the north carrier's routes cross the river here.
  - {id: river-bridge, carries: [north-t1, north-t2]}
  # The south carrier's routes really are diverse.
  - {id: east-duct, carries: [south-t1]}
  - {id: west-duct, carries: [south-t2]}
  # Both ALI hosts are on one power feed.
  - {id: data-centre, carries: [ali1, ali2]}
  # The city's links to the two hosts share one router.
  - {id: city-router, links: [{from: city, to: ali1}, {from: city, to: ali2}]}

expect:
  - grade_of_service
  - phase1 >= 99%
