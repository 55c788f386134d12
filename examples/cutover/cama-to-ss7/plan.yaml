# Replace CAMA trunks with SS7.
version: 1
from: before.yaml
to: after.yaml
