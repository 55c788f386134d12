// Package cutoverflow hosts a cutover in a Temporal workflow, which keeps its progress through restarts and waits
// for people. Each stage is an activity.
package cutoverflow

import (
	"github.com/e911twin/e911twin/internal/infra/temporalconn"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/version"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// These names are in stored histories.
const (
	cutoverWorkflow = "Cutover"
	approveSignal   = "Approve"
	backOutSignal   = "BackOut"
	progressQuery   = "Progress"
	planMemo        = "plan"
	digestMemo      = "digest"
	originMemo      = "origin"
)

var activityNames = map[cutover.StageKind]string{
	cutover.LoadRecords: "LoadRecords", cutover.TestTrunks: "TestContinuity", cutover.CallThrough: "CallThrough",
	cutover.Baseline: "MeasureBaseline", cutover.Move: "MoveCarrier", cutover.Soak: "Soak",
	cutover.Remove: "RemoveOld",
}

// ID is a cutover's workflow id.
type ID string

// IDOf is the same for every cutover of a network, so that it can have only one at a time.
func IDOf(net *network.Network) ID { return ID(temporalconn.CutoverIDPrefix + net.Fingerprint) }

// taskQueue is for the cutovers that this release starts from the plan with that digest.
func taskQueue(digest string) string { return "e911twin-cutover-" + digest + "-" + version.Tag() }

// Order is an activity's input.
type Order struct {
	Stage int `json:"stage"`
	// Recalled tells the stage to do nothing but back out.
	Recalled bool `json:"recalled"`
}

type approval struct {
	Stage int    `json:"stage"`
	By    string `json:"by"`
}

type recall struct {
	By     string `json:"by"`
	Reason string `json:"reason"`
}
