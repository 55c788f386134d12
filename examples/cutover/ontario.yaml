# The cutover of the Ontario wireless E9-1-1 trial, begun on 19 June 2001, after Schedule D of its report. It ends in go.
# The order of the carriers and the lengths of the stages are assumed. Each record file was made like this:
#   e911twin records build sites/microcell.csv --scenario network.yaml --carrier microcell --layout trial-318 --at 2001-06-04 --out records
# That is the layout of the report's Appendix 7. The two Phase II carriers need the later bell-363.
version: 1
name: ontario
scenario: network.yaml
test_psap: test-psap

# They move in this order. As in ../ontario.yaml, those with trunks to one tandem keep line-side trunks for overflow.
carriers:
  - {carrier: microcell, records: [records/MC00001I], keep_line_side: true, approval: true}
  - {carrier: bell, records: [records/BM00001I], approval: true}
  - {carrier: rogers, records: [records/RW00001I]}
  - {carrier: telus-pcs, records: [records/TP00001I], keep_line_side: true}
  - {carrier: telus-esmr, records: [records/TE00001I], keep_line_side: true}

baseline: 30m
lead: 5m
watch: 45m
soak: 2h

# Schedule D backs out if voice is disrupted in any way.
gates: {lost: 0, misrouted: 0, unlocated: 0, least_calls: 1}
