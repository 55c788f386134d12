# ontario.yaml with three mistakes planted, none of which the data system can see. It ends in no-go.
#   A missing record      mistakes/microcell.csv leaves out 416-511-0002.
#   A wrong ESN           mistakes/bell.csv puts 905-511-3001 in ESN 29, and it belongs in 28.
#   A wrong trunk option  mistakes/trunks.csv has the tandem's end of rogers-t2 as WRLS_CLD.
version: 1
name: ontario-mistakes
scenario: mistakes/network.yaml
test_psap: test-psap

# They move in this order. As in ../ontario.yaml, those with trunks to one tandem keep line-side trunks for overflow.
carriers:
  - {carrier: microcell, records: [mistakes/MC00001I], keep_line_side: true, approval: true}
  - {carrier: bell, records: [mistakes/BM00001I], approval: true}
  - {carrier: rogers, records: [records/RW00001I]}
  - {carrier: telus-pcs, records: [records/TP00001I], keep_line_side: true}
  - {carrier: telus-esmr, records: [records/TE00001I], keep_line_side: true}

baseline: 30m
lead: 5m
watch: 45m
soak: 2h

# Schedule D backs out if voice is disrupted in any way.
gates: {lost: 0, misrouted: 0, unlocated: 0, least_calls: 1}
