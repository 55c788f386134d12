package results

import (
	"fmt"
	"io"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/cluster"
)

// Up says where a running network is.
type Up struct {
	Scenario string `json:"scenario"`
	Console  string `json:"console"`
	NATS     string `json:"nats"`
	Temporal string `json:"temporal"`
	// Ports has the address of each ALI host and MPC.
	Ports     map[string]string `json:"ports"`
	Processes []cluster.Process `json:"processes"`
	// Path and Storage are the scenario and the database flags, for the commands that the text suggests.
	Path    string `json:"-"`
	Storage string `json:"-"`
}

// WriteText lists the processes, and the commands that give the network calls and faults.
func (r Up) WriteText(w io.Writer) error {
	rows := [][]string{{"Process", "Id", "Listening on"}}
	for _, process := range r.Processes {
		rows = append(rows, []string{process.Name, fmt.Sprint(process.PID), r.Ports[process.Name]})
	}
	_, err := fmt.Fprintf(w,
		"%s is up. Ctrl-C stops it.\n\n%s\nThe console is at %[6]s\n\nTo give it calls or a fault from a shell:\n"+
			"  e911twin run %[3]s --live --nats %[4]s --temporal %[5]s%[7]s\n"+
			"  e911twin fault %[3]s --nats %[4]s down ID --for 30s\n",
		textfmt.Plain(r.Scenario), textfmt.Table("lrl", rows), textfmt.ShellWord(r.Path), r.NATS, r.Temporal, r.Console,
		r.Storage)
	return err
}
