package datasystem_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/soir"
	ds "github.com/e911twin/e911twin/services/datasystem"
)

// layoutRows has a row for each field of the first layout, with its columns in each.
func layoutRows(withKeys bool, layouts ...*fixedwidth.Layout) (rows string) {
	for i, f := range layouts[0].Fields() {
		cells := []string{f.Name}
		for _, layout := range layouts {
			own, has := layout.Field(f.Key)
			if f.Key == "" {
				own = layout.Fields()[i]
				has = true
			}
			switch {
			case !has:
				cells = append(cells, "")
			case own.Length == 1:
				cells = append(cells, strconv.Itoa(own.Start))
			default:
				cells = append(cells, fmt.Sprint(own.Start, "-", own.End()))
			}
		}
		if withKeys && f.Start > 1 && f.End() <= 11 {
			f.Key = soir.Number
		}
		if withKeys {
			cells = append(cells, strings.ReplaceAll("`"+string(f.Key)+"`", "``", ""))
		}
		rows += "| " + strings.Join(append(cells, f.Holds), " | ") + " |\n"
	}
	return rows
}

func codeRows(codes []ds.Code) (rows string) {
	for _, code := range codes {
		if !slices.Contains(tooLongForAField, code) {
			rows += fmt.Sprintf("| %03d | %s |\n", code, code.Meaning())
		}
	}
	return rows
}

func TestTheManualHasTheTables(t *testing.T) {
	var headers, bodies, trailers []*fixedwidth.Layout
	for _, l := range cri.Layouts() {
		headers = append(headers, l.Header)
		bodies = append(bodies, l.Body)
		trailers = append(trailers, l.Trailer)
	}
	canadian, bellSouth := ds.Codes()
	for page, tables := range map[string][]string{
		"records-canadian.md": {layoutRows(true, bodies...), layoutRows(false, headers...),
			layoutRows(false, trailers...)},
		"records-soir.md": {layoutRows(true, soir.Format.Body), layoutRows(false, soir.Format.Header),
			layoutRows(false, soir.Format.Trailer)},
		"records-codes.md": {codeRows(canadian), codeRows(bellSouth)},
	} {
		text := string(must(os.ReadFile(filepath.Join(testenv.Root(t), "docs", "reference", page))))
		for _, table := range tables {
			if !strings.Contains(text, "|\n"+table+"\n") {
				t.Errorf("%s lacks this table:\n%s", page, table)
			}
		}
	}
}

func TestTheCodesAreTableGs(t *testing.T) {
	guide := string(must(os.ReadFile(testenv.Shared(t, "specs", "bellsouth-wireless-e911-guide.txt"))))
	table := regexp.MustCompile(`(?s)\nTable G Error Codes.*?\n6\.4 `).FindString(guide)
	printed := []ds.Code{140} // from the statistics report
	for _, row := range regexp.MustCompile(`(?m)^\| (\d{3}) `).FindAllStringSubmatch(table, -1) {
		printed = append(printed, ds.Code(must(strconv.Atoi(row[1]))))
	}
	slices.Sort(printed)
	if _, ours := ds.Codes(); !slices.Equal(ours, printed) {
		t.Errorf("\n    got %v\nprinted %v", ours, printed)
	}
}
