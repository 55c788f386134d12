# Turn on Phase II.
version: 1
from: before.yaml
to: after.yaml
