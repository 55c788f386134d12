# Merge two PSAPs.
version: 1
from: before.yaml
to: after.yaml
