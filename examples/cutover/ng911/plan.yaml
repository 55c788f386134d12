# Take the county from routing by sector to NG9-1-1, a PSAP or a carrier at a time.
version: 1
from: before.yaml
to: after.yaml
waves:
  - {name: the tandems, steps: [t1, t2, t1-t2, t2-t1]}
  - {name: the city, steps: [psap:city]}
  - {name: the north carrier, steps: [carrier:north]}
  - {name: the sheriff, steps: [psap:sheriff]}
  - {name: the south carrier, steps: [carrier:south]}
