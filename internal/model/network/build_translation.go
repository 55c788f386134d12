package network

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/mf"
)

func (b *builder) translation(from scenario.TrunkGroup, group *Group) Translation {
	t := Translation{
		Signalling: or(from.Signalling, b.defaultSignalling(from, group)),
		Instant:    b.file.Timing == scenario.Ideal,
	}
	if !b.signallingFits(from, group, t.Signalling) {
		return t
	}
	t.ExpectsCallback = t.Signalling.ExpectsCallback() && b.Nodes[group.From].Role == RoleSwitch
	switch t.Signalling.Family() {
	case scenario.FamilyISUP:
		b.isupTranslation(from, group, &t)
	case scenario.FamilyMF:
		b.mfTranslation(from, group, &t)
	case scenario.FamilySIP:
		// Every INVITE has both numbers in the same headers.
	case scenario.FamilyLineSide:
		// No numbers are sent, so there is nothing to set up.
	}
	if b.Nodes[group.To].Role == RolePSAP && (t.SendsPANIAlone || !t.Signalling.HasRoomForCallback()) {
		b.Hybrid = true
	}
	return t
}

// signallingFits reports an error unless the signalling can run between the group's ends and carry what is sent.
func (b *builder) signallingFits(from scenario.TrunkGroup, group *Group, signalling scenario.Signalling) bool {
	place := "from a switch to a tandem"
	fits := scenario.Signalling.FromSwitch
	switch {
	case b.Nodes[group.To].Role == RolePSAP:
		place = "to a PSAP"
		fits = scenario.Signalling.ToPSAP
	case b.Nodes[group.From].Role == RoleTandem:
		place = "between tandems"
		fits = scenario.Signalling.BetweenTandems
	}
	// An unknown end has been reported already.
	if group.To != 0 && !fits(signalling) {
		b.problems.Errorf(from.Key("signalling"), "signalling: trunks %s are %s, not %v", place,
			textfmt.Or(scenario.SignallingNames(fits)), signalling)
		return false
	}
	if from.Sends != nil && from.Sends.Family() != signalling.Family() {
		b.problems.Errorf(from.Key("sends"), "sends: a %v trunk cannot carry that; ISUP options go with %s, "+
			"and MF formats with MF", signalling, textfmt.And(scenario.SignallingNames(scenario.Signalling.IsISUP)))
		return false
	}
	return true
}

func (b *builder) defaultSignalling(from scenario.TrunkGroup, group *Group) scenario.Signalling {
	switch {
	case b.Nodes[group.To].Role == RolePSAP:
		return scenario.TwentyDigit
	case slices.ContainsFunc(b.Nodes[group.From].Sectors, func(s SectorID) bool { return b.Sectors[s].Wireline }),
		slices.ContainsFunc(b.file.ESRKPools, func(pool scenario.ESRKPool) bool { return pool.Switch == from.From }):
		return scenario.E911Standard
	default:
		return scenario.WirelessStandard
	}
}

func (b *builder) isupTranslation(from scenario.TrunkGroup, group *Group, t *Translation) {
	t.ISUP = isup.Group{
		Option:     t.Signalling.TrunkOption(),
		Dedicated:  or(from.Dedicated, true),
		RequireOLI: from.RequireOLI,
	}
	t.Option = t.ISUP.Option.DefaultOption()
	switch {
	case from.Sends != nil:
		t.Option = from.Sends.Option
	case b.Profile == scenario.Bell && t.Signalling == scenario.WirelessStandard:
		t.Option = isup.Bell
	}
	t.GenericType = isup.DigitsType(or(from.GenericDigitsType, int(isup.LocationDigits)))
	t.Continuity = from.Continuity
	t.SendsPANIAlone = t.Option.WirelineCompatible()
	if from.Category != nil {
		t.Category = new(isup.Category(*from.Category))
	}
	if from.OLI != nil {
		t.OLI = new(isup.OLI(*from.OLI))
	}
	// Circuit codes are unique between two signalling points, whichever way their groups run.
	next := 1
	for _, port := range b.Nodes[group.From].Ports {
		if other := &b.Groups[port]; other.Signalling.IsISUP() && (other.To == group.To || other.From == group.To) {
			next = max(next, int(other.FirstCircuit)+int(other.Trunks))
		}
	}
	t.FirstCircuit = isup.Circuit(or(from.FirstCircuit, next) % (int(isup.MaxCircuit) + 1))
}

func (b *builder) mfTranslation(from scenario.TrunkGroup, group *Group, t *Translation) {
	t.Expected = mf.Trunk{Format: t.Signalling.Format(), NPA: from.NPA}
	if npas := b.areaCodes(group.From); len(npas) > 0 {
		t.Expected.NPA = cmp.Or(from.NPA, npas[0])
		copy(t.Expected.NPDs[:], npas)
	}
	if len(from.NPDs) > len(t.Expected.NPDs) {
		b.problems.Errorf(from.Key("npds"), "npds: eight-digit signalling has room for four area codes")
	} else if from.NPDs != nil {
		t.Expected.NPDs = [4]int{}
		copy(t.Expected.NPDs[:], from.NPDs)
	}
	sent := t.Signalling
	if from.Sends != nil {
		sent = from.Sends.Tones
	}
	t.Outpulsed = t.Expected
	t.Outpulsed.Format = sent.Format()
	t.SendsPANIAlone = !sent.HasRoomForCallback()
}

// areaCodes lists, in order of first use, the area codes of the numbers that a switch sends. For a tandem it covers all
// numbers.
func (b *builder) areaCodes(node NodeID) []int {
	if b.Nodes[node].Role != RoleSwitch {
		node = 0
	}
	if b.npas == nil {
		b.npas = map[NodeID][]int{}
		note := func(owner NodeID, npa int) {
			for _, id := range []NodeID{0, owner} {
				if !slices.Contains(b.npas[id], npa) {
					b.npas[id] = append(b.npas[id], npa)
				}
			}
		}
		for _, pool := range b.file.ESRKPools {
			note(b.nodeByID[string(pool.Switch)], pool.First.NPA())
		}
		for i := range b.Sectors {
			note(b.Sectors[i].Switch, b.Sectors[i].ESRD.NPA())
		}
	}
	return b.npas[node]
}

// checkTranslation warns where the two ends of a group disagree.
func (b *builder) checkTranslation(from scenario.TrunkGroup, group *Group) {
	switch group.Signalling.Family() {
	case scenario.FamilyISUP:
		b.checkISUP(from, group)
	case scenario.FamilyMF:
		b.checkMF(from, group)
	case scenario.FamilySIP:
		// There is one form of INVITE, so the ends cannot disagree.
	case scenario.FamilyLineSide:
		// No numbers are sent, so the ends cannot disagree.
	}
}

func (b *builder) checkMF(from scenario.TrunkGroup, group *Group) {
	if group.Outpulsed.Format != group.Expected.Format {
		b.problems.Warnf(from.Key("sends"), "%s sends %v where %v is expected, so its calls may arrive as ANI failures",
			from.ID, from.Sends.Tones, group.Signalling)
		return
	}
	for _, npa := range b.areaCodes(group.From) {
		if !group.Expected.KeepsNPA(npa) {
			b.problems.Warnf(from.Place,
				"%s is %v and has no room for area code %d, so those numbers arrive in the wrong one", from.ID,
				group.Signalling, npa)
			return
		}
	}
}

func (b *builder) checkISUP(from scenario.TrunkGroup, group *Group) {
	if int(group.FirstCircuit)+int(group.Trunks) > int(isup.MaxCircuit)+1 {
		b.problems.Warnf(from.Key("trunks"), "%s runs past ISUP's last circuit code, %d, so codes repeat in captures",
			from.ID, isup.MaxCircuit)
	}
	keyless := func(id SectorID) bool { return !b.Sectors[id].Wireline && b.Sectors[id].Pool == 0 }
	if from.Sends == nil && group.SendsPANIAlone && !b.UpdatesInRealTime(group.From) &&
		slices.ContainsFunc(b.Nodes[group.From].Sectors, keyless) {
		b.problems.Warnf(from.Place, "%s is %v and sends one number, so calls from sectors with no ESRK pool lose "+
			"their callback number and Phase II", from.ID, group.Signalling)
	}
	if fault := isup.Explain(group.Option, group.GenericType, group.ISUP); fault != "" {
		b.problems.Warnf(from.Place, "%s: %s", from.ID, fault)
		return
	}
	pANI := mf.ESCO(416, 1)
	callback := mf.ESCO(416, 2)
	var usual, sent isup.Digits
	(&Translation{Option: group.Option, GenericType: group.GenericType}).Fill(&usual, pANI, callback, false)
	group.Fill(&sent, pANI, callback, false)
	if taken := group.ISUP.Receive(sent); taken != group.ISUP.Receive(usual) {
		b.problems.Warnf(from.Place, "%s: %s", from.ID, taken.Reason())
	}
}

// UpdatesInRealTime reports whether an element is a switch whose carrier sends real-time Phase I updates.
func (n *Network) UpdatesInRealTime(id NodeID) bool {
	return n.Nodes[id].Role == RoleSwitch && n.Carriers[n.Nodes[id].Carrier].RealTimeUpdate
}
