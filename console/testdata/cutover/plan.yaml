version: 1
name: two-moves
scenario: network.yaml
test_psap: bench
carriers:
  - {carrier: abc, approval: true}
  - {carrier: xyz, approval: true}
baseline: 10s
lead: 10s
watch: 30s
soak: 30s
