version: 1
scenario: network.yaml
test_psap: bench
carriers:
  - {carrier: abc, records: [AB00001I]}
  - {carrier: xyz, keep_line_side: true, approval: true}
baseline: 1m
lead: 1m
watch: 2m
soak: 2m
