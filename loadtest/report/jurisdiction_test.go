package report_test

import (
	"math"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func TestWrongJurisdictionMatchesGeometryWorkedOutByHand(t *testing.T) {
	net, _, err := network.Load(filepath.Join(testenv.Root(t), "examples", "boundaries", "two-towns.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	length := traffic.Length{Calls: 60_000}
	near := func(what string, got, want, tolerance float64) {
		if math.Abs(got-want) > tolerance {
			t.Errorf("%s is %v, want %v", what, got, want)
		}
	}
	r := simulate(t, net, length, 1)
	j := r.Jurisdiction
	if len(j.Sectors) != 2 || j.Sectors[0].Better == nil || j.Sectors[0].Better.ESN != 2 || j.Sectors[1].Better != nil {
		t.Fatalf("the sectors are %+v", j.Sectors)
	}
	segment := 1.0/3 - math.Sqrt(3)/(4*math.Pi)
	for i, want := range []float64{0.75, segment} {
		near(j.Sectors[i].ESRD, float64(j.Sectors[i].Wrong)/float64(j.Sectors[i].Judged), want, 0.01)
	}
	wrongShare := (0.75 + segment) / 3
	near("the share of all calls", float64(r.Calls.WrongJurisdiction)/float64(r.Calls.Offered), wrongShare, 0.006)
	near("the share left by the better ESN", j.Sectors[0].Better.WrongShare, 0.25, 0.002)
	// A wrong call is held for 30 s, and for the few seconds in which the MF trunks are set up.
	near("the delay", j.MeanDelayS, 33, 3)
	near("the traffic", j.Erlangs, 60*wrongShare*35/3600, 60*wrongShare*5/3600)
	if r.Calls.Transferred != r.Calls.WrongJurisdiction || j.Corrected != r.Calls.Transferred ||
		r.PSAPs[1].TransfersIn != j.Corrected || r.Calls.Misrouted != 0 {
		t.Errorf("the calls are %+v, and %d were corrected", r.Calls, j.Corrected)
	}
	voice := simulate(t, net.ForVoiceOnly(), length, 1)
	if !reflect.DeepEqual(voice.Jurisdiction, j) {
		t.Errorf("voice only gives %+v, and the whole run %+v", voice.Jurisdiction, j)
	}
}
