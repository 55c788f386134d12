# The same change with a mistake planted: one ECRF of the pair has old boundaries.
version: 1
from: before.yaml
to: after-mistake.yaml
waves:
  - {name: the tandems, steps: [t1, t2, t1-t2, t2-t1]}
  - {name: the city, steps: [psap:city]}
  - {name: the north carrier, steps: [carrier:north]}
  - {name: the sheriff, steps: [psap:sheriff]}
  - {name: the south carrier, steps: [carrier:south]}
