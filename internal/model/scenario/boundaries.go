package scenario

// DefaultAreaProperty is NENA's name for the field that says whose area a feature is.
const DefaultAreaProperty = "Agency_ID"

// Boundaries names the file of the PSAPs' areas. A network's fingerprint has the file's content in place of its path.
type Boundaries struct {
	Place
	File          Path   `key:"file,required" doc:"A GeoJSON file of polygons, in degrees of longitude and latitude."`
	Property      string `key:"property" doc:"The property of each feature that is a PSAP's id. Default: Agency_ID."`
	TransferAfter *Time  `key:"transfer_after" doc:"How long a call taker talks before transferring a caller who is in another PSAP's area. Default: 30s."`
}
