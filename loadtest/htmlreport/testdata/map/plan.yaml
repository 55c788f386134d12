version: 1
from: network.yaml
to: moved.yaml
baseline: 12h
soak: 24h
