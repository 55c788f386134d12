package scenario

import (
	"strings"
	"testing"
)

func TestAGradeOfServiceMayBeWrittenAsTheTradeDoes(t *testing.T) {
	file, problems := Parse("network.yaml", []byte("version: 1\ngrade_of_service: P.01\n"))
	if err := problems.Err(); err != nil || *file.GradeOfService != 0.01 {
		t.Errorf("got %v", err)
	}
}

func TestATabIsNamedAsTheCause(t *testing.T) {
	if _, problems := Parse("network.yaml", []byte("version: 1\n\ttandems: []\n")); !strings.Contains(problems.Error(),
		":2: this is not valid YAML: indent with spaces") {
		t.Errorf("got %v", problems)
	}
}

func TestAHugeKeyIsNotQuotedWhole(t *testing.T) {
	_, problems := Parse("network.yaml", []byte("version: 1\n? "+strings.Repeat("k", 100_000)+"\n: 1\n"))
	if err := problems.Err(); err == nil || len(err.Error()) > 1000 {
		t.Errorf("%.1000v", err)
	}
}
