package inventory

// A call that finds no trunk to its PSAP is released at once, so it adds almost nothing to its switch's usage. That
// usage therefore lacks the very traffic that a short group to a PSAP loses. This file finds that traffic on the PSAPs'
// side, so that the scenario can offer it as well.

// separateRefused moves the traffic that a PSAP's groups refused out of its destinations, and into its refused hours.
// delivered is what the switches carried to the tandems, or zero if that cannot be compared with the PSAPs' traffic.
func (n *Network) separateRefused(delivered float64) {
	const (
		// setUpShare allows for the switches' trunks being held a little longer than the PSAPs'.
		setUpShare = 0.03
		// leastShare of a PSAP's traffic is too little to bear on its trunks, and may be the counters' disagreement.
		leastShare = 0.002
	)
	offered := map[*office]float64{}
	for _, d := range n.destinations {
		offered[d.psap] += d.erlangs
	}
	lost := map[*office]float64{}
	allLost := 0.0
	for _, psap := range n.withRole(psapRole) {
		refused := offered[psap]
		for _, g := range psap.incoming {
			refused -= g.mean.Carried
		}
		if refused > leastShare*offered[psap] {
			lost[psap] = refused
			allLost += refused
		}
	}
	if allLost == 0 {
		return
	}
	// Where the switches' usage does have this traffic, it must not be added again.
	gap := totalErlangs(n.destinations) - delivered
	if gap+setUpShare*delivered < allLost/2 {
		return
	}
	for _, d := range n.destinations {
		if lost[d.psap] > 0 {
			d.erlangs *= 1 - lost[d.psap]/offered[d.psap]
			d.psap.spreadRefused(lost[d.psap])
		}
	}
}

// spreadRefused gives the refused traffic the hours in which the PSAP's groups overflowed.
func (o *office) spreadRefused(meanErlangs float64) {
	o.refused = [24]float64{}
	for _, g := range o.incoming {
		for hour, measured := range g.day {
			o.refused[hour] += max(0, measured.Offered-measured.Carried)
		}
	}
	factor := ratio(meanErlangs*float64(len(o.refused)), sum(o.refused[:]))
	for hour := range o.refused {
		o.refused[hour] *= factor
	}
}

// meanHold is the seconds for which a call holds a trunk to the PSAP, on its busiest group.
func (o *office) meanHold() float64 {
	busiest := o.incoming[0]
	for _, g := range o.incoming {
		if g.mean.Carried > busiest.mean.Carried {
			busiest = g
		}
	}
	return busiest.meanHold()
}
