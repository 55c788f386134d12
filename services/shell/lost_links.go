package shell

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/infra/losthttp"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/lost"
	"github.com/e911twin/e911twin/proto/pidf"
)

// lostLinks is a tandem's side of LoST.
type lostLinks struct{ service *Service }

func (l lostLinks) saw(*event.Message) {}

func (l lostLinks) carry(m *event.Message) bool {
	if m.Kind != event.FindService {
		return false
	}
	s := l.service
	asked := *m
	point := pointOf(m)
	var found lost.Found
	wait := s.outlasting(network.LongestECRFTimeout)
	if s.world.AnyOutside(m.To) {
		wait = m.Location().ECRFTimeout.Duration()
	}
	s.post(m, outgoing{
		protocol: "LoST",
		url:      s.net.Nodes[m.To].URL,
		wait:     wait,
		send: func(ctx context.Context, url string, header http.Header) (err error) {
			found, err = losthttp.Find(ctx, url, point, header)
			if other := l.redirectedTo(asked.To, err); other != "" {
				found, err = losthttp.Find(ctx, other, point, nil)
			}
			return err
		},
		reply: func(err error) *event.Message { return l.reply(&asked, found, err) },
	})
	return true
}

// pointOf is the centre of a FindService's position. The tandem has judged the uncertainty already.
func pointOf(m *event.Message) pidf.Shape {
	return pidf.Shape{Kind: pidf.Point, Centre: pidf.Position{Latitude: m.Position.Lat, Longitude: m.Position.Lon}}
}

// redirectedTo is the URL of another outside ECRF of the scenario, whose host a redirect names. It is empty for any
// other host, and for any other error.
func (l lostLinks) redirectedTo(asked network.NodeID, err error) string {
	redirect, isRedirect := errors.AsType[*lost.Redirect](err)
	if !isRedirect {
		return ""
	}
	net := l.service.net
	for _, id := range net.ECRFs {
		named, err := url.Parse(net.Nodes[id].URL)
		if err == nil && id != asked && strings.EqualFold(named.Hostname(), redirect.Target) {
			return net.Nodes[id].URL
		}
	}
	return ""
}

func (l lostLinks) reply(asked *event.Message, found lost.Found, err error) *event.Message {
	s := l.service
	m := replyTo(asked, event.Mapping)
	m.Extra = &event.Extra{}
	ecrf := &s.net.Nodes[asked.To]
	refusal, isRefusal := errors.AsType[*lost.Exception](err)
	switch {
	case isRefusal && refusal.Kind == lost.NotFound, slices.ContainsFunc(found.Warnings, isDefaultMapping):
		m.Cause = event.NoArea
	case err != nil:
		m.Cause = event.ECRFFailed
		if ecrf.URL != "" {
			s.warnOnce("an outside ECRF gave no mapping", "ecrf", ecrf.ID, "error", err.Error())
		}
	default:
		mapping := found.Mappings[0]
		var isKnown bool
		m.Extra.Subject, isKnown = losthttp.PSAPOf(s.net, mapping)
		if !isKnown {
			m.Cause = event.UnknownPSAP
			s.warnOnce("a mapping names no PSAP of the scenario", "ecrf", ecrf.ID, "uri", mapping.URI, "name",
				mapping.DisplayName)
		}
	}
	return m
}

// isDefaultMapping reports whether a warning says that the mapping was not chosen by the location.
func isDefaultMapping(warning lost.Exception) bool {
	return warning.Kind == lost.DefaultMappingReturned
}
