# The same change with a mistake planted: the fire dispatch loses its trunks.
version: 1
from: before.yaml
to: after-mistake.yaml
