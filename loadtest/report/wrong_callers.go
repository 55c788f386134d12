package report

// WrongCaller is where a caller stood whose call reached the wrong PSAP.
type WrongCaller struct {
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
	// RangAt is the call's first PSAP, and Area the PSAP that it should have reached.
	RangAt string `json:"rang_at"`
	Area   string `json:"area"`
}

func (b builder) wrongCallers() []WrongCaller {
	var sample []WrongCaller
	for _, caller := range b.tally.WrongCallers {
		sample = append(sample, WrongCaller{
			Lat: round(caller.Lat), Lon: round(caller.Lon),
			RangAt: b.net.Nodes[caller.RangAt].ID, Area: b.net.Nodes[caller.Area].ID,
		})
	}
	return sample
}
