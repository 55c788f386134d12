package metric

// Counts sorts calls by what became of them. Offered is always the sum of the next four.
type Counts struct {
	Offered   uint64 `json:"offered"`
	Answered  uint64 `json:"answered"`
	Blocked   uint64 `json:"blocked"`
	Abandoned uint64 `json:"abandoned"`
	Dropped   uint64 `json:"dropped"`

	Overflowed      uint64 `json:"overflowed"`
	DefaultRouted   uint64 `json:"default_routed"`
	AlternateRouted uint64 `json:"alternate_routed"`
	Misrouted       uint64 `json:"misrouted"`
	// CutOff counts answered calls that a fault ended.
	CutOff uint64 `json:"cut_off"`
	// Delivered counts the calls that rang at a PSAP, and Phase2Capable those of them from a WL2 sector.
	Delivered     uint64 `json:"delivered"`
	Phase2Capable uint64 `json:"phase2_capable"`
	NoRecord      uint64 `json:"no_record"`
	// NoDisplay counts delivered calls for which no ALI host answered, but for those that hung up before one could.
	NoDisplay uint64 `json:"no_display"`
	// LateDisplay counts those for which one answered only a repeated bid.
	LateDisplay    uint64 `json:"late_display"`
	Phase1         uint64 `json:"phase1"`
	Phase2         uint64 `json:"phase2"`
	LocationErrors uint64 `json:"location_errors"`
	Transferred    uint64 `json:"transferred"`
	TransferFailed uint64 `json:"transfer_failed"`
	// Degraded counts the delivered calls that were not cut off, but had any other trouble.
	Degraded uint64 `json:"degraded"`
	// Answerable counts the delivered calls, but for those that hung up sooner than an idle call taker answers on
	// average. Within15s and Within20s count those answered in that time. Older stored results lack all three.
	Answerable uint64 `json:"answerable,omitempty"`
	Within15s  uint64 `json:"within_15s,omitempty"`
	Within20s  uint64 `json:"within_20s,omitempty"`
	// WrongDisplay counts the calls that were shown with another site's record, or another caller's number.
	WrongDisplay uint64 `json:"wrong_display,omitempty"`
	// Callbacks counts the abandoned and cut-off calls that a PSAP set out to call back, and CallbacksFailed those
	// whose caller it did not reach.
	Callbacks       uint64 `json:"callbacks,omitempty"`
	CallbacksFailed uint64 `json:"callbacks_failed,omitempty"`
	// Judged counts the delivered calls whose callers were in some PSAP's area, and WrongJurisdiction those of them
	// that reached another PSAP. They need boundaries.
	Judged            uint64 `json:"judged,omitempty"`
	WrongJurisdiction uint64 `json:"wrong_jurisdiction,omitempty"`
	// RoutedByLocation counts the calls whose PSAP was chosen by their position. FellBack counts those that could have
	// had one, and went by their sector or the default route.
	RoutedByLocation uint64 `json:"routed_by_location,omitempty"`
	FellBack         uint64 `json:"fell_back,omitempty"`
}
