package temporalconn

import (
	"context"
	"net"
	"slices"
	"strings"
	"testing"

	"go.temporal.io/api/workflowservice/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/e911twin/e911twin/internal/infra/tlsfiles"
	"github.com/e911twin/e911twin/internal/testenv"
)

// gate stands in for a Temporal that checks API keys, which the embedded one does not.
type gate struct {
	workflowservice.UnimplementedWorkflowServiceServer
}

func (gate) GetSystemInfo(
	ctx context.Context, _ *workflowservice.GetSystemInfoRequest,
) (*workflowservice.GetSystemInfoResponse, error) {
	if !slices.Contains(metadata.ValueFromIncomingContext(ctx, "authorization"), "Bearer right-key") {
		return nil, status.Error(codes.Unauthenticated, "unknown key")
	}
	return &workflowservice.GetSystemInfoResponse{}, nil
}

func TestAnAPIKeyGoesAsABearerTokenOverTLS(t *testing.T) {
	own, _ := testenv.Certificates(t)
	settings, err := tlsfiles.Files{Cert: own.Cert, Key: own.Key}.Server()
	if err != nil {
		t.Fatal(err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	server := grpc.NewServer(grpc.Creds(credentials.NewTLS(settings)))
	workflowservice.RegisterWorkflowServiceServer(server, gate{})
	go server.Serve(listener) //nolint:errcheck // It ends only by Stop.
	defer server.Stop()

	for _, c := range []struct{ key, ca, refusal string }{
		{"right-key", own.CA, ""},
		{"wrong-key", own.CA, "unknown key"},
		// A key alone turns TLS on, with the system's authorities.
		{"right-key", "", "unknown authority"},
	} {
		temporal, err := Connect(t.Context(), Server{
			Address: listener.Addr().String(),
			APIKey:  c.key,
			TLS:     tlsfiles.Files{CA: c.ca},
		})
		if err == nil {
			temporal.Close()
		}
		if (err == nil) != (c.refusal == "") ||
			err != nil && (!strings.Contains(err.Error(), c.refusal) || strings.Contains(err.Error(), c.key)) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
