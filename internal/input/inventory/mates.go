package inventory

import "slices"

// findMates pairs the tandems that serve the most switches and PSAPs in common.
func (n *Network) findMates() error {
	tandems := n.withRole(tandemRole)
	for _, tandem := range tandems {
		if err := n.takeStatedMate(tandem); err != nil {
			return err
		}
	}
	for paired := true; paired; {
		paired = false
		for _, tandem := range tandems {
			likeliest := likeliestMates(tandem)
			if len(likeliest) == 1 && slices.Equal(likeliestMates(likeliest[0]), []*office{tandem}) {
				tandem.mate = likeliest[0]
				likeliest[0].mate = tandem
				paired = true
			}
		}
	}
	for _, tandem := range tandems {
		if likeliest := likeliestMates(tandem); len(likeliest) > 1 {
			return n.errorf("either %s or %s could be the mate of %s; add a column %q, and name it on a row "+
				"that starts at %[3]s", likeliest[0].name, likeliest[1].name, tandem.name, columnNames[mateColumn])
		}
	}
	return nil
}

func (n *Network) takeStatedMate(tandem *office) error {
	if tandem.statedMate == "" {
		return nil
	}
	mate := n.officeByName[fold(tandem.statedMate)]
	switch {
	case mate == nil || mate.role != tandemRole || mate == tandem:
		return n.errorf("the mate of %s is given as %q, which is not another tandem", tandem.name, tandem.statedMate)
	case tandem.mate != nil && tandem.mate != mate, mate.mate != nil && mate.mate != tandem:
		return n.errorf("%s and %s are given as mates, and one of them has another", tandem.name, mate.name)
	}
	tandem.mate = mate
	mate.mate = tandem
	return nil
}

// likeliestMates lists the unpaired tandems that have the most in common with an unpaired one.
func likeliestMates(tandem *office) []*office {
	if tandem.mate != nil {
		return nil
	}
	var candidates []*office
	shared := map[*office]int{}
	for _, served := range neighbours(tandem) {
		for _, other := range neighbours(served) {
			if served.role == tandemRole || other == tandem || other.mate != nil {
				continue
			}
			if shared[other] == 0 {
				candidates = append(candidates, other)
			}
			shared[other] += 2
		}
	}
	most := 0
	for _, other := range candidates {
		// Trunks between the two settle a tie.
		if slices.Contains(neighbours(tandem), other) {
			shared[other]++
		}
		most = max(most, shared[other])
	}
	return slices.DeleteFunc(candidates, func(other *office) bool { return shared[other] < most })
}

// neighbours lists the offices at the far ends of an office's groups, once each.
func neighbours(o *office) []*office {
	var offices []*office
	for _, g := range slices.Concat(o.incoming, o.outgoing) {
		far := g.to
		if far == o {
			far = g.from
		}
		if !slices.Contains(offices, far) {
			offices = append(offices, far)
		}
	}
	return offices
}
