package shell

import (
	"context"
	"net/http"
	"time"

	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/internal/infra/losthttp"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/proto/lost"
	"github.com/e911twin/e911twin/proto/pidf"
)

// lostPort is an ECRF's HTTP server.
type lostPort struct {
	*httpPort
	started time.Time
}

func (s *Service) openLoSTPort() error {
	port := lostPort{newHTTPPort(s, event.Mapping), time.Now()}
	return port.serve("LoST", losthttp.Handler(port.find))
}

func (p lostPort) find(ctx context.Context, shape *pidf.Shape, header http.Header) (lost.Mapping, error) {
	s := p.service
	request := p.noted(header, event.FindService)
	if request == nil {
		request = &event.Message{Kind: event.FindService, To: s.id}
	}
	if shape != nil {
		request.Position = event.Position{Lat: shape.Centre.Latitude, Lon: shape.Centre.Longitude}
		request.SetLocation(event.Location{Outline: signalling.Outline(shape)})
	}
	answer, err := p.ask(ctx, request, header)
	if err != nil {
		return lost.Mapping{}, err
	}
	return mappingOf(s.net, answer, p.started)
}

func mappingOf(net *network.Network, answer *event.Message, started time.Time) (lost.Mapping, error) {
	if answer.Cause == event.ECRFFailed {
		return lost.Mapping{}, httpserve.ErrDown
	}
	if answer.Cause == event.NoArea {
		return lost.Mapping{}, losthttp.ErrNotFound
	}
	return losthttp.MappingOf(net, answer.Extra.Subject, started), nil
}
