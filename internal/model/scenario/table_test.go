package scenario

import (
	"math"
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

func TestSectorsAsCarriersKeepThem(t *testing.T) {
	const point = `{"type": "FeatureCollection", "features": [
		{"type": "Feature", "geometry": {"type": "Point", "coordinates": [-79.41, 43.77, 120]},
		 "properties": {"ESRD": 4165110001, "MSC": "m", "ESN": "047", "COS": "WPH2", "weight": null, "Latitude": 1}}]}`
	for _, content := range []string{
		"pANI,MSC ID,ESZ,Class of Service,Site Latitude,Longitude (deg)\n4165110001,m,47,Phase II,43.77,-79.41\n",
		"ESRD;Switch;ESN;Phase;Lat;Long\n4165110001;m;47;2;43,77 N;79,41 W\n",
		"ESRD\tSwitch\tESN\tCOS\tLat\tLng\n4165110001\tm\t47\tH\t43°46′12″N\t-79 24 36\n",
		point,
	} {
		file, problems := withTable(t, "sectors", content)
		if problems.Err() != nil || len(problems.Warnings) > 0 {
			t.Fatalf("%s: %v %v", content, problems.Err(), problems.Warnings)
		}
		s := file.Sectors[0]
		if s.ESRD.Number != nanp.New(416, 511, 1) || s.Switch != "m" || s.ESN != 47 || s.Class != WL2 ||
			math.Abs(*s.Lat-43.77) > 1e-9 || math.Abs(*s.Lon+79.41) > 1e-9 {
			t.Errorf("%s: got %+v at %v, %v", content, s, *s.Lat, *s.Lon)
		}
	}
	for content, want := range map[string]string{
		strings.Replace(point, "Point", "Polygon", 1):                  "line 2: the feature is a Polygon",
		`{"crs": {"properties": {"name": "EPSG:3857"}}, ` + point[1:]:  `in "EPSG:3857"`,
		"pANI,Routing Number,Switch,ESN\n4165110001,4165110002,m,47\n": `either "pANI" or "Routing Number"`,
	} {
		if _, problems := withTable(t, "sectors", content); !strings.Contains(problems.Error(), want) {
			t.Errorf("%s: got %v, want %s", content, problems, want)
		}
	}
}

func TestAStreetGuideWithNENALabels(t *testing.T) {
	file, problems := withTable(t, "msag", "PRD,STN,STS,POD,Low,High,OEB,MCN,ESN\nN,OAK,AV,SW,1,99,O,ALPHA,047\n")
	if err := problems.Err(); err != nil {
		t.Fatal(err)
	}
	if got := file.MSAG[0]; got.Prefix != "N" || got.Street != "OAK AV SW" || got.Side.String() != "odd" {
		t.Errorf("got %+v", got)
	}
}
