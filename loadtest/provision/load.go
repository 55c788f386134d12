package provision

import (
	"context"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/services/datasystem"
)

// Request says where a scenario comes from, and what Load does with it.
type Request struct {
	// Path names the scenario's file.
	Path string
	// Amendments change the scenario after it is read and before it is built.
	Amendments []Amendment
	// OpenStore, if set, is called once the network is built, and returns the database whose records it starts with.
	// It may return nil for none. A scenario that cannot be built never opens one.
	OpenStore func(*network.Network) (datasystem.Store, error)
	// SkipGradeCheck leaves out the warnings about routes that are too small for the grade of service.
	SkipGradeCheck bool
}

// Amendment changes a scenario, as a flag may ask, and can add to its problems.
type Amendment func(*scenario.File, *scenario.Problems)

// Loaded is a scenario that is ready to run.
type Loaded struct {
	Net *network.Network
	// System is the data system over the database, or else one in memory that has loaded the scenario's record files.
	System *datasystem.System
	// Problems has the warnings, and the errors if there are any. It is never nil.
	Problems *scenario.Problems
}

// Load is the one way from a scenario's text to a network: it reads, amends, builds and checks the scenario, and puts
// its records through the data system. If the scenario is at fault, the error is its Problems. With any error, only
// Problems is set.
func Load(ctx context.Context, request Request) (Loaded, error) {
	file, problems := scenario.Load(request.Path)
	return withWarnings(request.build(ctx, file, problems))
}

// LoadUpload is Load for text from someone who may not name this machine's files, or any address.
func LoadUpload(ctx context.Context, name string, text []byte) (Loaded, error) {
	file, problems := scenario.ParseUntrusted(name, text)
	return withWarnings(Request{}.build(ctx, file, problems))
}

func withWarnings(loaded Loaded, err error) (Loaded, error) {
	if err == nil {
		loaded.Net.Scenario.KeepWarnings(loaded.Problems)
	}
	return loaded, err
}

// Build is Load for a scenario that is already in memory, with no database and no check of the grade of service.
func Build(file *scenario.File, problems *scenario.Problems) (*network.Network, *scenario.Problems, error) {
	loaded, err := Request{SkipGradeCheck: true}.build(context.Background(), file, problems)
	return loaded.Net, loaded.Problems, err
}

func (r Request) build(ctx context.Context, file *scenario.File, problems *scenario.Problems) (Loaded, error) {
	failed := Loaded{Problems: problems}
	if file != nil {
		for _, amend := range r.Amendments {
			amend(file, problems)
		}
	}
	net, _, err := network.Build(file, problems)
	if err != nil {
		return failed, err
	}
	if !r.SkipGradeCheck {
		traffic.CheckGrade(net, problems)
	}
	var database datasystem.Store
	if r.OpenStore != nil {
		database, err = r.OpenStore(net)
		if err != nil {
			return failed, err
		}
	}
	system, err := Apply(ctx, net, problems, database)
	if err != nil {
		return failed, err
	}
	return Loaded{Net: net, System: system, Problems: problems}, nil
}
