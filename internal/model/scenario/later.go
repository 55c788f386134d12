package scenario

// Later is the settings that a cutover gives a scenario's elements. It has the same entries in the same order.
// Nobody writes it: it is worked out from a plan's two scenarios.
type Later struct {
	Tandems []Tandem
	PSAPs   []PSAP
	// Areas is nil unless the boundaries change, or those that an ECRF has. A network's fingerprint has the content of
	// its files.
	Areas *LaterAreas `json:"-"`
}

// LaterAreas is the boundaries after a cutover, which may be none, and the ECRFs with the files that they then have.
type LaterAreas struct {
	Boundaries *Boundaries
	ECRFs      []ECRF
}
