package console

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/loadtest/live"
)

// place returns the call's path.
func (r *rig) place(t *testing.T, body string) string {
	t.Helper()
	return fmt.Sprint("/api/calls/",
		parsed[callSummary](t, r.send(t, "POST /api/calls", body).want(t, http.StatusCreated, "")).Call)
}

func (r *rig) reach(t *testing.T, call string, wanted stage) callDetail {
	t.Helper()
	return await(t, r, call, func(d callDetail) bool { return d.Stage == wanted })
}

func (r *rig) act(t *testing.T, call, action string) answer {
	t.Helper()
	return r.send(t, "POST "+call+"/actions", `{"action": "`+action+`"}`)
}

func (r *rig) firstDisplay(t *testing.T, esrd string) screen {
	t.Helper()
	call := r.place(t, `{"esrd": "`+esrd+`", "talk_s": 3}`)
	return await(t, r, call, func(d callDetail) bool { return len(d.Displays) > 0 }).Displays[0]
}

func TestTheAPIOnALiveNetwork(t *testing.T) {
	r := serveLive(t, storedOptions(t))

	t.Run("a transfer with no trunk leaves the caller with the call taker", func(t *testing.T) {
		cut := parsed[fault](t,
			r.send(t, "POST /api/faults", `{"down": "t1-fire"}`).want(t, http.StatusCreated, `"targets":["t1-fire"]`))
		await(t, r, "/api/state", func(s state) bool {
			return slices.Contains(s.TrunkGroups, groupState{ID: "t1-fire", OutOfService: 2})
		})
		call := r.place(t, `{"esrd": "416-511-0001", "attended": true}`)
		r.reach(t, call, ringing)
		r.act(t, call, "rebid").want(t, http.StatusConflict, "while it is ringing")
		r.act(t, call, "answer").want(t, http.StatusAccepted, "")
		await(t, r, call, func(d callDetail) bool { return d.Stage == talking && len(d.Displays) == 2 })
		r.act(t, call, "transfer_to_ambulance").want(t, http.StatusConflict, "ESN 47 has no other PSAP for ambulance")
		r.act(t, call, "stop").want(t, http.StatusBadRequest, "not one of hang_up")
		r.act(t, call, "transfer_to_fire").want(t, http.StatusAccepted, "")
		await(t, r, call, func(d callDetail) bool { return d.Stage == talking && d.TransferFailed == "out_of_service" })
		r.act(t, call, "release").want(t, http.StatusAccepted, "")
		if d := r.reach(t, call, ended); d.Outcome != "answered" {
			t.Errorf("the call was %s", d.Outcome)
		}
		r.act(t, call, "hang_up").want(t, http.StatusConflict, "has ended")
		if told := r.send(t, "GET "+call, "").want(t, http.StatusOK, hiddenPassword); strings.Contains(told.body,
			"open-sesame") {
			t.Error("the ladder shows the MLP password")
		}
		r.send(t, fmt.Sprint("DELETE /api/faults/", cut.ID), "").want(t, http.StatusNoContent, "")
		r.send(t, fmt.Sprint("DELETE /api/faults/", cut.ID), "").want(t, http.StatusNotFound, "no fault")
	})

	t.Run("a line is held when its caller hangs up", func(t *testing.T) {
		call := r.place(t, `{"esrd": "416-555-0199", "attended": true}`)
		r.reach(t, call, ringing)
		r.act(t, call, "answer").want(t, http.StatusAccepted, "")
		await(t, r, call, func(d callDetail) bool { return d.Stage == talking && len(d.Displays) > 0 })
		r.act(t, call, "hang_up").want(t, http.StatusAccepted, "")
		r.send(t, "GET "+call, "").want(t, http.StatusOK, `"on_hook":true`)
		r.act(t, call, "transfer_to_fire").want(t, http.StatusConflict, "ring back")
		r.act(t, call, "ringback").want(t, http.StatusAccepted, "")
		r.act(t, call, "release").want(t, http.StatusAccepted, "")
		story := r.reach(t, call, ended).Ladder.String()
		for _, step := range []string{"called party hold", "ringback", "forced disconnect"} {
			if !strings.Contains(story, step) {
				t.Errorf("no %s in\n%s", step, story)
			}
		}
	})

	t.Run("a load holds trunks until it is stopped", func(t *testing.T) {
		r.send(t, "PUT /api/load", `{"calls_per_hour": 72001}`).want(t, http.StatusBadRequest, "from 1 to 72,000")
		r.send(t, "PUT /api/load", `{"calls_per_hour": 3600}`).want(t, http.StatusOK, "")
		await(t, r, "/api/state", func(s state) bool {
			return s.Load != nil && s.InProgress > 1 && s.TrunkGroups[0].Busy > 1
		})
		r.send(t, "DELETE /api/load", "").want(t, http.StatusNoContent, "")
		idle := await(t, r, "/api/state", func(s state) bool {
			return s.Load == nil && s.InProgress == 0 && s.TrunkGroups[0].Busy == 0
		})
		calls := parsed[map[string][]callSummary](t, r.send(t, "GET /api/calls", ""))["calls"]
		unprovisioned := slices.DeleteFunc(slices.Clone(calls), func(c callSummary) bool { return c.ESRD.Line() != 2 })
		if idle.Ended != (outcomes{Answered: uint64(len(calls)), DefaultRouted: uint64(len(unprovisioned))}) {
			t.Errorf("%d calls came to %+v", len(calls), idle.Ended)
		}
	})

	t.Run("a late display counts while its call goes on", r.testLateDisplay)

	t.Run("an upload reaches the ALI hosts, and outlasts a measured run", func(t *testing.T) {
		file := contents(t, "testdata/AB00001I")
		r.send(t, "POST /api/records/files?name=AB00001I&check=true", file).want(t, http.StatusOK, "would be accepted")
		if shown := r.firstDisplay(t, "416-511-0002"); shown.Shown != "no_record" {
			t.Fatalf("before the upload, the display is %+v", shown)
		}
		r.awaitMiss(t)
		r.send(t, "POST /api/records/files?name=AB00001I", file).want(t, http.StatusOK, "1 applied, 1 rejected")
		for tries := 0; !strings.Contains(r.firstDisplay(t, "416-511-0002").Text, "7 KING ST"); tries++ {
			if tries == 20 {
				t.Fatal("the record does not reach the ALI hosts")
			}
		}

		measured, err := r.Network.Begin(t.Context(), live.Settings{Speed: 1, Measured: true})
		must(t, err)
		r.send(t, "GET /api/state", "").want(t, http.StatusOK, `"status":"away"`)
		r.send(t, "POST /api/calls", `{"esrd": "416-511-0001"}`).want(t, http.StatusServiceUnavailable,
			"a measured run")
		measured.Close()
		await(t, r, "/api/state", func(s state) bool {
			return s.Status == "up" && s.NowS > 0 && s.Elements[len(s.Elements)-1].Behind == 0
		})
		if shown := r.firstDisplay(t, "416-511-0002"); !strings.Contains(shown.Text, "7 KING ST") {
			t.Errorf("in the next session, the display is %+v", shown)
		}
	})
}

func (r *rig) testLateDisplay(t *testing.T) {
	before := parsed[state](t, r.send(t, "GET /api/state", "")).LateALI
	var cuts []fault
	for _, host := range []string{"ali1", "ali2"} {
		cuts = append(cuts, parsed[fault](t,
			r.send(t, "POST /api/faults", `{"partition": ["city", "`+host+`"]}`).want(t, http.StatusCreated, "")))
	}
	call := r.place(t, `{"esrd": "416-511-0001", "talk_s": 600}`)
	r.reach(t, call, talking)
	for _, cut := range cuts {
		r.send(t, fmt.Sprint("DELETE /api/faults/", cut.ID), "").want(t, http.StatusNoContent, "")
	}
	await(t, r, "/api/state", func(s state) bool { return s.LateALI == before+1 && s.InProgress == 1 })
	r.act(t, call, "hang_up").want(t, http.StatusAccepted, "")
	r.reach(t, call, ended)
}

// awaitMiss waits for one number to be in the no-record report.
func (r *rig) awaitMiss(t *testing.T) {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(100 * time.Millisecond) {
		logged, err := r.Records.NoRecordReport(t.Context(), time.Now())
		must(t, err)
		if len(logged) == 1 {
			break
		} else if time.Now().After(deadline) {
			t.Fatalf("the no-record report has %+v", logged)
		}
	}
}
