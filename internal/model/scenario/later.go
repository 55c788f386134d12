package scenario

// Later is the settings that a cutover gives a scenario's elements. It has the same entries in the same order.
// Nobody writes it: it is worked out from a plan's two scenarios.
type Later struct {
	Tandems []Tandem
	PSAPs   []PSAP
}
