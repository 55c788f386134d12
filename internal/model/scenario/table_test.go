package scenario

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/proto/nanp"
)

func withTable(t *testing.T, list, content string) (*File, *Problems) {
	t.Helper()
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "list.csv"), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return Parse(filepath.Join(folder, "network.yaml"), []byte("version: 1\n"+list+": list.csv\n"))
}

func TestATableMayHaveOnlyItsIDs(t *testing.T) {
	for _, content := range []string{"id\nt1\nt2\n", "ID,Remarks\nt1,new\nt2,\n", "Tandems\n\nid,\nt1,\nt2,\n"} {
		file, problems := withTable(t, "tandems", content)
		if err := problems.Err(); err != nil || len(file.Tandems) != 2 || file.Tandems[1].ID != "t2" {
			t.Errorf("%q: got %+v, %v", content, file.Tandems, err)
		}
	}
}

func TestATelephoneNumberShownAsAQuantity(t *testing.T) {
	for _, cell := range []string{
		"4165110001.0", `"4,165,110,001"`, "4.165110001E+09", "416.511.0001", "416 511 0001",
	} {
		file, problems := withTable(t, "sectors", "esrd,switch,esn\n"+cell+",m,47\n")
		if err := problems.Err(); err != nil || file.Sectors[0].ESRD.Number != nanp.New(416, 511, 1) {
			t.Errorf("%s: got %+v, %v", cell, file.Sectors, err)
		}
	}
	_, problems := withTable(t, "sectors", "esrd,switch,esn\n4.16511E+09,m,47\n")
	if len(problems.Errors) != 1 ||
		!strings.Contains(problems.Error(), "list.csv:2: esrd: a spreadsheet has rounded it") {
		t.Errorf("got %v", problems)
	}
}

func TestTooManyRowsAreRefusedBeforeAnyBecomesAnEntry(t *testing.T) {
	file, problems := withTable(t, "tandems", "id\n"+strings.Repeat("t\n", MostRows+1))
	if len(file.Tandems) > 0 || !strings.Contains(problems.Error(), "limit of 1,000,000 rows") {
		t.Errorf("got %d entries, %v", len(file.Tandems), problems)
	}
}

func TestACauseComesBeforeItsConsequencesInOtherFiles(t *testing.T) {
	var problems Problems
	problems.Errorf(Place{File: "switches.csv", Line: 1}, "the column id is missing")
	problems.Errorf(Place{File: "sectors.csv", Line: 2}, "no switch has that id")
	if problems.Err() == nil || problems.Errors[0].File != "switches.csv" {
		t.Errorf("got %v", problems.Errors)
	}
}
