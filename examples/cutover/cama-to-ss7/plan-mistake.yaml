# The same change with a mistake planted: the wrong type of Generic Digits on msc-t2.
version: 1
from: before.yaml
to: after-mistake.yaml
