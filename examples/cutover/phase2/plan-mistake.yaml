# The same change with a mistake planted: the carrier has no location nodes.
version: 1
from: before.yaml
to: after-mistake.yaml
