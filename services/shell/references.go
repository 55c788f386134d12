package shell

import (
	"encoding/binary"
	"net/netip"
	"path"
	"slices"
	"sync"
	"time"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/signalling"
)

// issueReferences gives a URI to each reference that leaves the element without one. The caller holds mu.
func (s *Service) issueReferences(m *event.Message) {
	location := m.Location()
	if !slices.ContainsFunc(location.References, lacksURI) {
		return
	}
	memory := s.remember(m.Call)
	if memory.token == "" {
		memory.token = s.session.ReferenceKey.Seal(binary.BigEndian.AppendUint64(nil, uint64(m.Call)))
	}
	location.References = slices.Clone(location.References)
	for i, reference := range location.References {
		if lacksURI(reference) {
			location.References[i].URI = signalling.ReferenceURI(reference.Server, memory.token)
		}
	}
	// The element may still be using the Extra that it sent.
	m.Extra = new(*m.Extra)
	m.Extra.Location = &location
}

func lacksURI(reference event.Reference) bool { return reference.URI == "" }

// callBehind returns zero for a token that was not issued in this session. The caller holds mu.
func (s *Service) callBehind(token string) event.CallID {
	target, isValid := s.session.ReferenceKey.Open(token)
	if !isValid {
		return 0
	}
	return event.CallID(binary.BigEndian.Uint64(target))
}

func tokenOf(reference event.Reference) string { return path.Base(reference.URI) }

// reachable writes the twin's references with their servers' real addresses, for outside equipment. It leaves out
// those whose servers have never been found. facing is this machine's address as the equipment knows it.
func (s *Service) reachable(references []event.Reference, facing netip.Addr) []event.Reference {
	var asking sync.WaitGroup
	for _, reference := range references {
		if reference.Server != 0 {
			asking.Go(func() { s.refreshAddress(reference.Server) })
		}
	}
	asking.Wait()
	var written []event.Reference
	for _, reference := range references {
		address := s.addresses.get(reference.Server)
		listening, err := netip.ParseAddrPort(address)
		if err == nil && listening.Addr().IsUnspecified() {
			address = netip.AddrPortFrom(facing, listening.Port()).String()
		}
		switch {
		case reference.Server == 0:
			written = append(written, reference)
		case address != "":
			reference.URI = "http://" + address + "/" + tokenOf(reference)
			written = append(written, reference)
		}
	}
	return written
}

// refreshWait is short, because a call waits for it whenever a location server is hung.
const refreshWait = 100 * time.Millisecond

// refreshAddress finds out whether a server has started again on another port. One that does not answer keeps the
// address that it last had.
func (s *Service) refreshAddress(server network.NodeID) {
	wait := askWait
	if s.addresses.get(server) != "" {
		wait = refreshWait
	}
	_, _ = s.addressWithin(server, wait)
}
