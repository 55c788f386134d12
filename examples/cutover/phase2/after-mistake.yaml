# Nobody has given the ALI hosts the location nodes to ask.
version: 1
extends: after.yaml
carriers:
  - {id: lake, name: LAKE MOBILE, lsp_id: LAKE, company_code: LK}
