// Package drills breaks the network of ../compose.yaml on a real Docker engine. It is a module of its own, to keep
// testcontainers-go out of the product's, and knows the product only as its users do.
package drills

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/docker/docker/api/types/container"
	"github.com/docker/docker/api/types/filters"
	"github.com/testcontainers/testcontainers-go"
	tcexec "github.com/testcontainers/testcontainers-go/exec"
)

const (
	projectLabel = "com.docker.compose.project"
	serviceLabel = "com.docker.compose.service"
	patience     = 3 * time.Minute
)

// stack is the Compose project under a name, images, passwords and ports of its own.
type stack struct {
	*testing.T
	project, twin, token string
	composer             []string
	docker               *testcontainers.DockerProvider
	services             map[string]*testcontainers.DockerContainer
	// acknowledged is the ESRDs of every file that the data system has accepted.
	acknowledged map[string]bool
	files        *int
}

func missing(t *testing.T, why string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s, and CI must run every test", why)
	}
	t.Skip(why)
}

func startStack(t *testing.T) stack {
	s := stack{
		T: t, project: "e911twin-drill-" + strings.ToLower(rand.Text()[:6]), token: rand.Text(),
		services: map[string]*testcontainers.DockerContainer{}, acknowledged: map[string]bool{}, files: new(int),
	}
	s.findTools()
	images := []string{s.project + ":twin", s.project + ":postgres"}
	for name, value := range map[string]string{
		"TESTCONTAINERS_RYUK_DISABLED": "true", "COMPOSE_HTTP_TIMEOUT": "300",
		"E911TWIN_IMAGE": images[0], "NATS_IMAGE": images[0], "TEMPORAL_IMAGE": images[0], "POSTGRES_IMAGE": images[1],
		"NATS_TOKEN": rand.Text(), "POSTGRES_PASSWORD": rand.Text(), "E911TWIN_TOKEN_ABC": s.token,
		"NATS_PORT": "0", "TEMPORAL_PORT": "0", "POSTGRES_PORT": "0", "DATASYSTEM_PORT": "0",
	} {
		t.Setenv(name, value)
	}
	var err error
	s.docker, err = testcontainers.NewDockerProvider()
	s.must(err)
	t.Cleanup(func() { s.docker.Close() })
	t.Cleanup(func() { s.output(exec.Command("docker", append([]string{"image", "rm", "--force"}, images...)...)) })
	s.output(exec.Command("../images.sh"))
	t.Cleanup(s.remove)
	s.output(s.compose("up", "--detach"))
	for _, summary := range s.containers() {
		s.services[summary.Labels[serviceLabel]], err = s.docker.ContainerFromType(context.Background(), summary)
		s.must(err)
	}
	for name := range s.services {
		s.awaitHealth(name)
	}
	return s
}

func (s *stack) findTools() {
	if exec.Command("docker", "version").Run() != nil {
		missing(s.T, "no Docker engine answers")
	}
	s.composer = []string{"docker", "compose"}
	if exec.Command("docker", "compose", "version").Run() != nil {
		s.composer = []string{"docker-compose"}
	}
	if _, err := exec.LookPath(s.composer[0]); err != nil {
		missing(s.T, "Docker Compose is not installed")
	}
	if found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/postgres"); found == nil {
		missing(s.T, "Debian's postgresql package is not installed")
	}
	var err error
	if s.twin, err = exec.LookPath("../../bin/e911twin"); err != nil {
		missing(s.T, "bin/e911twin is not built; 'make test' builds it")
	}
}

func (s stack) remove() {
	if s.Failed() {
		logs, err := s.compose("logs", "--no-color", "--tail=10").CombinedOutput()
		s.Log(string(logs), err)
	}
	// Compose leaves the containers of 'run' to the command that started them.
	for _, summary := range s.containers() {
		if summary.Labels[serviceLabel] == "calls" {
			// It may be going already.
			_ = s.docker.Client().ContainerRemove(context.Background(), summary.ID,
				container.RemoveOptions{Force: true})
		}
	}
	s.output(s.compose("down", "--volumes", "--timeout=0"))
	for _, list := range []string{"ps --all", "network ls", "volume ls"} {
		if left := s.output(exec.Command("docker",
			append(strings.Fields(list), "--quiet", "--filter=label="+projectLabel+"="+s.project)...)); left != "" {
			s.Errorf("docker %s still has %s", list, left)
		}
	}
}

func (s stack) compose(args ...string) *exec.Cmd {
	cmd := exec.Command(s.composer[0], s.composer[1:]...)
	cmd.Args = append(append(cmd.Args, "--file=../compose.yaml", "--project-name="+s.project), args...)
	return cmd
}

func (s stack) containers() []container.Summary {
	list, err := s.docker.Client().ContainerList(context.Background(), container.ListOptions{
		All:     true,
		Filters: filters.NewArgs(filters.Arg("label", projectLabel+"="+s.project)),
	})
	s.must(err)
	return list
}

func (s stack) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s stack) output(cmd *exec.Cmd) string {
	s.Helper()
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		s.Fatalf("%v: %v\n%s%s", cmd.Args, err, out, &complaints)
	}
	return strings.TrimSpace(string(out))
}

func (s stack) await(what string, done func() bool) {
	s.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(500 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.Fatalf("waited %v for %s", patience, what)
		}
	}
}

func (s stack) awaitHealth(service string) {
	s.Helper()
	s.await(service+" to be healthy", func() bool {
		state, err := s.services[service].State(s.Context())
		s.must(err)
		return state.Health != nil && state.Health.Status == container.Healthy
	})
}

// kill gives the process no warning. It is started again at the end of the drill, if the drill has not done that.
func (s stack) kill(service string) {
	s.Helper()
	s.must(s.docker.Client().ContainerKill(s.Context(), s.services[service].ID, "KILL"))
	s.await(service+" to end", func() bool {
		state, err := s.services[service].State(s.Context())
		return err == nil && !state.Running
	})
	s.Cleanup(func() { s.start(service) })
}

func (s stack) start(service string) {
	s.Helper()
	s.must(s.docker.Client().ContainerStart(context.Background(), s.services[service].ID, container.StartOptions{}))
}

// sql fails while PostgreSQL is away.
func (s stack) sql(statement string) (string, error) {
	status, out, err := s.services["postgres"].Exec(s.Context(),
		[]string{"psql", "-U", "e911twin", "-d", "postgres", "-Atc", statement}, tcexec.Multiplexed())
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(out)
	if status != 0 {
		err = fmt.Errorf("%s: %s", statement, text)
	}
	return strings.TrimSpace(string(text)), err
}

func (s stack) awaitSQL(condition string) {
	s.Helper()
	s.await(condition, func() bool {
		answer, _ := s.sql("SELECT " + condition) // The server may be starting.
		return answer == "t"
	})
}
