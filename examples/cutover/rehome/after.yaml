# The switch and the PSAPs are on a new pair of tandems, and the old pair is gone.
version: 1
extends: before.yaml
tandems: [{id: t3, mate: t4}, {id: t4}]
switches:
  - {id: msc, carrier: lake, routes: [msc-t3, msc-t4]}
trunk_groups:
  - {id: msc-t3, from: msc, to: t3, trunks: 12, default_esn: 101}
  - {id: msc-t4, from: msc, to: t4, trunks: 12, default_esn: 101}
  - {id: t4-t3, from: t4, to: t3, trunks: 12}
  - {id: t3-kingston, from: t3, to: kingston, trunks: 10}
  - {id: t4-kingston, from: t4, to: kingston, trunks: 10}
  - {id: t3-napanee, from: t3, to: napanee, trunks: 8}
  - {id: t4-napanee, from: t4, to: napanee, trunks: 8}
  - {id: t3-fire, from: t3, to: fire, trunks: 6}
  - {id: t4-fire, from: t4, to: fire, trunks: 6}
