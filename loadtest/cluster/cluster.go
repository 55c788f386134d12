// Package cluster runs a network's services, and the servers that they need, as processes on this machine.
package cluster

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// MostProcesses is the largest number of elements that get a process each. In a larger network each role shares one
// process.
const MostProcesses = 48

// WorkerRole is the role name under which 'e911twin serve' runs the Temporal worker.
const WorkerRole = "worker"

// Cluster is the processes that one command has started.
type Cluster struct {
	stderr io.Writer
	failed func(error)

	mu       sync.Mutex
	servers  []*child
	services []*service
	stopped  bool
}

// service is a set of elements or a workflow worker, with its current process if it has one.
type service struct {
	*child
	name      string
	elements  []network.NodeID
	args, env []string
	input     []byte
}

// New returns an empty cluster. It calls failed for any process that crashes.
func New(stderr io.Writer, failed func(error)) *Cluster {
	return &Cluster{stderr: stderr, failed: failed}
}

func (c *Cluster) fail(err error) {
	c.mu.Lock()
	stopped := c.stopped
	c.mu.Unlock()
	if !stopped {
		c.failed(err)
	}
}

// Services says how to start the services, each as 'e911twin serve ROLE'.
type Services struct {
	Scenario *scenario.File
	Env      []string
	Workers  int
}

// StartServices starts the given elements and the workers. From then on the cluster kills, freezes and restarts them
// when a drill asks.
func (c *Cluster) StartServices(conn *bus.Conn, elements []network.NodeID, services Services) error {
	input, err := pack(services.Scenario)
	if err != nil {
		return err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	add := func(role, name string, elements []network.NodeID) {
		s := &service{
			name:     name,
			elements: elements,
			args:     []string{"serve", role, "--scenario=" + services.Scenario.File},
			env:      append(runtimeSettings(role), services.Env...),
			input:    input,
		}
		for _, id := range elements {
			s.args = append(s.args, "--id="+conn.Net.Nodes[id].ID)
		}
		c.services = append(c.services, s)
	}
	for range services.Workers {
		add(WorkerRole, WorkerRole, nil)
	}
	for _, role := range network.Roles {
		ofRole := slices.DeleteFunc(slices.Clone(elements), func(id network.NodeID) bool {
			return conn.Net.Nodes[id].Role != role
		})
		if len(elements) > MostProcesses && !role.IsPaired() && len(ofRole) > 0 {
			add(role.String(), role.String(), ofRole)
			continue
		}
		for _, id := range ofRole {
			add(role.String(), conn.Net.Nodes[id].ID, []network.NodeID{id})
		}
	}
	for _, s := range c.services {
		if err := c.start(s); err != nil {
			return err
		}
	}
	_, err = bus.Serve(conn, bus.Processes, func(order bus.ProcessOrder) (struct{}, error) {
		return struct{}{}, c.carryOut(order)
	})
	return err
}

// runtimeSettings save processor time in a service, unless the user has set the same variables.
func runtimeSettings(role string) (env []string) {
	// A service's heap is a few megabytes, so by default it would be collected many times a second.
	settings := []string{"GOGC=300", "GOMEMLIMIT=700MiB"}
	if role != WorkerRole {
		// An element handles its events in turn, so a second thread would only pass them back and forth.
		settings = append(settings, "GOMAXPROCS=1")
	}
	for _, setting := range settings {
		name, _, _ := strings.Cut(setting, "=")
		if os.Getenv(name) == "" {
			env = append(env, setting)
		}
	}
	return env
}

func (c *Cluster) start(s *service) error {
	if c.stopped || s.child != nil && s.running() {
		return nil
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	if s.child, err = startChild(s.name, self, s.args, s.env, s.input, nil, c.stderr); err == nil {
		go c.restartIfKilled(s, s.child)
	}
	return err
}

// restartIfKilled restarts a worker that someone has killed, since a worker is not part of the modelled network. An
// element that someone kills counts as failed, and stays down.
func (c *Cluster) restartIfKilled(s *service, process *child) {
	<-process.gone
	var err error
	if process.crashed() {
		err = fmt.Errorf("the service %s failed (%v)", s.name, process.cmd.ProcessState)
	} else if s.elements == nil {
		c.mu.Lock()
		err = c.start(s)
		c.mu.Unlock()
	}
	if err != nil {
		c.fail(err)
	}
}

func (c *Cluster) carryOut(order bus.ProcessOrder) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.IndexFunc(c.services, func(s *service) bool { return slices.Contains(s.elements, order.Element) })
	switch {
	case i >= 0 && order.Do == bus.Start:
		return c.start(c.services[i])
	case i < 0 || len(c.services[i].elements) > 1 || c.services[i].child == nil:
		return errors.New("the element has no process of its own here")
	case order.Do == bus.Freeze:
		return freeze(c.services[i].cmd.Process)
	case order.Do == bus.Continue:
		return thaw(c.services[i].cmd.Process)
	default:
		c.services[i].kill()
		return nil
	}
}

// Process describes a running process.
type Process struct {
	Name string `json:"name"`
	PID  int    `json:"pid"`
}

// Processes lists the servers and then the services.
func (c *Cluster) Processes() []Process {
	c.mu.Lock()
	defer c.mu.Unlock()
	processes := []Process{}
	for _, process := range slices.Concat(c.servers, c.children()) {
		if process.running() {
			processes = append(processes, Process{process.name, process.cmd.Process.Pid})
		}
	}
	return processes
}

func (c *Cluster) children() (children []*child) {
	for _, s := range c.services {
		if s.child != nil {
			children = append(children, s.child)
		}
	}
	return children
}

// retire stops the cluster from starting processes, and from treating an exit as a failure.
func (c *Cluster) retire() (services, servers []*child) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.stopped = true
	return c.children(), c.servers
}

// Stop returns when every process has gone: the services first, and then the servers that they use.
func (c *Cluster) Stop() {
	services, servers := c.retire()
	for _, children := range [][]*child{services, servers} {
		var stopping sync.WaitGroup
		for _, process := range children {
			stopping.Go(process.stop)
		}
		stopping.Wait()
	}
}
