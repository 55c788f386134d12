# ecrf2 was loaded from a file older than the city's annexation to its north-east. No call asks ecrf2 until ecrf1 fails.
version: 1
extends: after.yaml
ecrfs: [{id: ecrf1}, {id: ecrf2, file: areas-old.geojson}]
