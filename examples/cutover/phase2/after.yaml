# The carrier has two location nodes, and its sectors have the class WL2.
version: 1
extends: before.yaml
carriers:
  - {id: lake, name: LAKE MOBILE, lsp_id: LAKE, company_code: LK, mpcs: [mpc1, mpc2]}
sectors:
  - {esrd: 613-511-1001, switch: msc, esn: 101, address: 120 Princess St, class: WL2, lat: 44.231, lon: -76.483}
  - {esrd: 613-511-1002, switch: msc, esn: 101, address: 945 Gardiners Rd, class: WL2, lat: 44.256, lon: -76.571}
  - {esrd: 613-511-2001, switch: msc, esn: 102, address: 45 Dundas St W, class: WL2, lat: 44.248, lon: -76.951}
