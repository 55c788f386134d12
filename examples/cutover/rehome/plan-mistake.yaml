# The same change with a mistake planted: a wrong trunk option on msc-t4.
version: 1
from: before.yaml
to: after-mistake.yaml
