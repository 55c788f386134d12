# The cutover's network with one mistake: t2 has rogers-t2 as WRLS_CLD, while the switch sends Bell's format.
version: 1
name: ontario-cutover-mistakes
extends: ../network.yaml
trunk_groups: trunks.csv
