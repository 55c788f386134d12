package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/e911twin/e911twin/internal/infra/childproc"
)

const infraProgram = "e911twin-infra"

// untraced hides the twin's telemetry variables from the Temporal server. The server would trace its own internals, and
// refuses to start if the variables name OTLP over HTTP.
var untraced = []string{"OTEL_TRACES_EXPORTER=none"}

// Infra says which embedded servers to start. An empty address leaves one out, and port 0 takes a free one.
type Infra struct {
	// Program is the path of e911twin-infra. By default it is looked for beside this program, and then on PATH.
	Program        string
	NATS, Temporal string
	// State is a directory in which Temporal's state survives a restart. Without one the state is temporary.
	State string
	// Unlisted is a type of workflow to leave out of Temporal's lists.
	Unlisted string
}

// StartInfra returns the servers' addresses once they are ready.
func (c *Cluster) StartInfra(ctx context.Context, infra Infra) (ready childproc.Servers, err error) {
	if infra.Program == "" {
		if infra.Program, err = findInfra(); err != nil {
			return ready, err
		}
	}
	output, input := io.Pipe()

	started, err := startChild(infraProgram, infra.Program, []string{
		"--nats=" + infra.NATS, "--temporal=" + infra.Temporal, "--state=" + infra.State,
		"--unlisted=" + infra.Unlisted,
	}, untraced, nil, input, c.stderr)
	if err != nil {
		return ready, err
	}
	c.mu.Lock()
	c.servers = append(c.servers, started)
	c.mu.Unlock()
	defer context.AfterFunc(ctx, func() { input.CloseWithError(context.Cause(ctx)) })()
	go func() {
		<-started.gone
		err := fmt.Errorf("%s ended (%v)", infraProgram, started.cmd.ProcessState)
		input.CloseWithError(err)
		c.fail(err)
	}()
	return ready, json.NewDecoder(output).Decode(&ready)
}

func findInfra() (string, error) {
	if self, err := os.Executable(); err == nil {
		if path, err := exec.LookPath(filepath.Join(filepath.Dir(self), infraProgram)); err == nil {
			return path, nil
		}
	}
	if path, err := exec.LookPath(infraProgram); err == nil {
		return path, nil
	}
	return "", errors.New(infraProgram +
		" is neither beside e911twin nor on PATH; 'make build' or 'go install ./cmd/...' builds it, " +
		"or --nats and --temporal name servers of your own")
}
