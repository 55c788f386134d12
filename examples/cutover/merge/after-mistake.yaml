# The order that disconnects Napanee's trunks also takes those to the fire dispatch.
version: 1
extends: after.yaml
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 12, default_esn: 101}
  - {id: msc-t2, from: msc, to: t2, trunks: 12, default_esn: 101}
  - {id: t2-t1, from: t2, to: t1, trunks: 12}
  - {id: t1-kingston, from: t1, to: kingston, trunks: 12}
  - {id: t2-kingston, from: t2, to: kingston, trunks: 12}
