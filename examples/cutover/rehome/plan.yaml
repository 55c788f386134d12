# Rehome a switch and its PSAPs on a new pair of tandems.
version: 1
from: before.yaml
to: after.yaml
