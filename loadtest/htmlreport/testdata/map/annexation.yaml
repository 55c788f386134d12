# The city annexes a strip to its west.
version: 1
from: earlier.yaml
to: network.yaml
