package inventory

import (
	"fmt"
	"strings"
	"testing"
)

func TestAGroupOutOfServiceHasNoTrunks(t *testing.T) {
	trunks := strings.Replace(strings.ReplaceAll(pair, "9\n", "9,In Service\n"), "Trunks", "Trunks,Status", 1)
	usage := usageOf(overflowing, nil)
	n := mustRead(t, filesOf(t, trunks+"7,east,county,6,Disconnected\n8,east,city,6,Grooming\n", usage))
	warnings := strings.Join(n.Warnings, " ")
	if n.groupByName["7"] != nil || n.groupByName["8"] == nil || !strings.Contains(warnings, "7 (Disconnected)") ||
		!strings.Contains(warnings, "8 (Grooming)") {
		t.Errorf("got %d groups; %s", len(n.groups), warnings)
	}
	if assumed := strings.Join(n.Assumptions, " "); !strings.Contains(assumed, `"Status" as Status`) {
		t.Errorf("got %s", assumed)
	}
	busy := strings.Replace(trunks, "county,9,In Service", "county,9,Retired", 1)
	if _, err := Read(filesOf(t, busy, usage)); !strings.Contains(fmt.Sprint(err), "the usage shows calls on it") {
		t.Errorf("got %v", err)
	}
}

func TestCarriersHeadersAndCountiesNames(t *testing.T) {
	for _, name := range []string{"Franklin Co. 911", "Franklin Co", "Sheriff's Office"} {
		trunks := strings.NewReplacer("A-End,Z-End", "ACTL,Z LOC", "county", name).Replace(pair)
		n := mustRead(t, filesOf(t, trunks, usageOf(overflowing, nil)))
		if got := n.officeByName[fold(name)].role; got != psapRole {
			t.Errorf("%s is a %v", name, got)
		}
	}
}
