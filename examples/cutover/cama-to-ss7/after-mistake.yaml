# The switch puts the ESRD in Generic Digits of a type in which the tandem does not look.
version: 1
extends: after.yaml
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 12, default_esn: 101, signalling: WRLS_STD}
  - {id: msc-t2, from: msc, to: t2, trunks: 12, default_esn: 101, signalling: WRLS_STD, generic_digits_type: 0}
  - {id: t2-t1, from: t2, to: t1, trunks: 12}
  - {id: t1-kingston, from: t1, to: kingston, trunks: 10}
  - {id: t2-kingston, from: t2, to: kingston, trunks: 10}
  - {id: t1-napanee, from: t1, to: napanee, trunks: 8}
  - {id: t2-napanee, from: t2, to: napanee, trunks: 8}
  - {id: t1-fire, from: t1, to: fire, trunks: 6}
  - {id: t2-fire, from: t2, to: fire, trunks: 6}
