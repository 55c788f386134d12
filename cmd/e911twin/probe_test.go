package main

import (
	"context"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/infra/mlphttp"
	"github.com/e911twin/e911twin/proto/mlp"
)

func TestProbeMPC(t *testing.T) {
	server := httptest.NewServer(mlphttp.Handler{
		Credentials: mlp.Client{ID: "ali", Password: "secret"},
		Locate: func(_ context.Context, r mlp.Request) (mlp.Answer, error) {
			if r.ESRD.NPA() != 416 {
				return r.Fail(mlp.UnknownSubscriber, time.Now()), nil
			}
			return r.Locate(mlp.Position{Latitude: 43.5, Longitude: -79.25, RadiusMetres: 50, ConfidencePercent: 90},
				time.Now()), nil
		},
	})
	defer server.Close()
	t.Setenv(mpcPasswordVariable, "secret")
	for _, c := range []struct {
		flags  string
		status exitStatus
		says   string
	}{
		{"--callback 416-555-0123 --esrd 4165110001 --msid-type mdn", statusDone,
			"14 passed, 0 failed, 0 warned, 0 not tested"},
		{"--json", statusDone, `"skipped": 5`},
		{"--password stale", statusNotAccepted, "check the client id and password"},
		{"--callback 416-555-0123", statusBadInput, "both a callback number and an ESRD"},
		{"--esrd 511", statusBadInput, "not a ten-digit number"},
		{"--msid-type imsi", statusBadInput, "not MSISDN, MDN or MIN"},
	} {
		var out strings.Builder
		status := execute(t.Context(), strings.Fields("probe mpc --client-id ali "+server.URL+" "+c.flags), nil, &out,
			&out)
		if status != c.status || !strings.Contains(out.String(), c.says) || strings.Contains(out.String(), "secret") {
			t.Errorf("%s: status %d\n%s", c.flags, status, &out)
		}
	}
}
