# Kingston takes both zones, with more trunks and positions, and Napanee is closed.
version: 1
extends: before.yaml
psaps:
  - {id: kingston, positions: 11, answer_time: 4s, transfers: [{selective: fire, share: 10%}]}
  - {id: fire, positions: 4, answer_time: 4s}
esns:
  - {esn: 101, psap: kingston, fire: fire, npa: 613, municipality: KINGSTON, municipality_code: KGN}
  - {esn: 102, psap: kingston, fire: fire, npa: 613, municipality: NAPANEE, municipality_code: NAP}
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 12, default_esn: 101}
  - {id: msc-t2, from: msc, to: t2, trunks: 12, default_esn: 101}
  - {id: t2-t1, from: t2, to: t1, trunks: 12}
  - {id: t1-kingston, from: t1, to: kingston, trunks: 12}
  - {id: t2-kingston, from: t2, to: kingston, trunks: 12}
  - {id: t1-fire, from: t1, to: fire, trunks: 6}
  - {id: t2-fire, from: t2, to: fire, trunks: 6}
