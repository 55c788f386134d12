package table

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"
)

func TestWorkbookCellsKeepTheirMeaning(t *testing.T) {
	cells := []struct {
		value  float64
		format string
		want   string
	}{
		{44100 + 74261.0/86400, "m/d/yy h:mm", "2020-09-26 20:37:41"},
		{44100, "[$-409]d-mmm-yy", "2020-09-26"},
		{137.0 / 86400, "mm:ss", "00:02:17"},
		{1.5, "[h]:mm:ss", "36:00:00"},
		{137, `0 "seconds"`, "137"},
		{1.234, "[Red]0.0", "1.234"},
		{42, "00000", "00042"},
		{4165110001, "0.00E+00", "4165110001"},
	}
	book := excelize.NewFile()
	must(t, book.SetCellValue("Sheet1", "A1", "Notes"))
	_, err := book.NewSheet("Data")
	must(t, err)
	must(t, book.SetSheetRow("Data", "B3", &[]string{"Site Name", "Lat"}))
	for i, cell := range cells {
		name, _ := excelize.CoordinatesToCellName(3, 5+i)
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &cell.format})
		must(t, err)
		must(t, book.SetCellValue("Data", name, cell.value))
		must(t, book.SetCellStyle("Data", name, name, style))
	}
	path := filepath.Join(t.TempDir(), "sites.xlsx")
	must(t, book.SaveAs(path))
	r, err := Open(path, sites)
	must(t, err)
	defer r.Close()
	for i, cell := range cells {
		if !r.Next() || r.Row().Text(2) != cell.want || r.Row().Line != 5+i {
			t.Errorf("%s: line %d has %q, want %s (%v)", cell.format, r.Row().Line, r.Row().Text(2), cell.want, r.Err())
		}
	}
	if r.Next() || r.Err() != nil {
		t.Errorf("after the last row: %v, %v", r.Row(), r.Err())
	}
	missing := sites
	missing.Sheet = "Calls"
	if _, err := Open(path, missing); err == nil || !strings.Contains(err.Error(), `has ["Sheet1" "Data"]`) {
		t.Errorf("got %v", err)
	}
}

func TestHostileWorkbooksAreRefused(t *testing.T) {
	for want, sheet := range map[string]string{
		"200 times its size":    strings.Repeat(" ", 2*maxSettingsBytes),
		"longer than the limit": "<row><c><v>" + strings.Repeat("1", 2*MaxRowBytes),
		"unexpected EOF":        "<sheetData><row><c><v>1</v></c></row>",
		"no shared string":      `<row><c t="s"><v>7</v></c></row>`,
		"limit of 1024 columns": `<row><c r="XFD1"><v>7</v></c></row>`,
	} {
		var packed bytes.Buffer
		archive := zip.NewWriter(&packed)
		for name, content := range map[string]string{
			"xl/workbook.xml":            `<workbook><sheets><sheet name="a" id="1"/></sheets></workbook>`,
			"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="1" Target="a.xml"/></Relationships>`,
			"xl/a.xml":                   sheet,
		} {
			part, err := archive.Create(name)
			must(t, err)
			_, err = part.Write([]byte(content))
			must(t, err)
		}
		must(t, archive.Close())
		if _, _, err := readSites(save(t, packed.String()), sites); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTextIsNeverAFormula(t *testing.T) {
	row := []Cell{Text("=1+1"), Text(" @SUM(A1)"), Text("-2"), Number(-2.5), Int(7), {}}
	var out strings.Builder
	w := NewCSVWriter(&out, "+a")
	must(t, w.Write(row...))
	must(t, w.Close())
	if want := "'+a\n'=1+1,' @SUM(A1),'-2,-2.5,7,\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}

	path := filepath.Join(t.TempDir(), "order.XLSX")
	w, err := Create(path, "a")
	must(t, err)
	must(t, w.Write(row...))
	must(t, w.Close())
	book, err := excelize.OpenFile(path)
	must(t, err)
	defer book.Close()
	formula, _ := book.GetCellFormula("Sheet1", "A2")
	text, _ := book.GetCellValue("Sheet1", "A2")
	textType, _ := book.GetCellType("Sheet1", "C2")
	numberType, _ := book.GetCellType("Sheet1", "D2")
	if formula != "" || text != "=1+1" || textType != excelize.CellTypeInlineString ||
		numberType != excelize.CellTypeUnset {
		t.Errorf("formula %q, text %q, types %v and %v", formula, text, textType, numberType)
	}
}

func TestWrittenTablesReadBack(t *testing.T) {
	dir := t.TempDir()
	rapid.Check(t, func(rt *rapid.T) {
		name := rapid.StringMatching(`[=+@a-cé"<&,;-][a-c ,;"|]{0,6}x`).Draw(rt, "name")
		lat := float64(rapid.IntRange(-9e6, 9e6).Draw(rt, "lat")) / 1000
		path := filepath.Join(dir, "t"+rapid.SampledFrom([]string{".csv", ".tsv", ".xlsx"}).Draw(rt, "format"))
		w, err := Create(path, "site_name", "lat")
		must(t, err)
		must(t, w.Write(Text(name), Number(lat)))
		must(t, w.Close())
		rows, _, err := readSites(path, sites)
		if want := []string{name + "=" + Number(lat).text}; err != nil || !slices.Equal(rows, want) {
			rt.Fatalf("got %q, %v; want %q", rows, err, want)
		}
	})
	if left, _ := os.ReadDir(dir); len(left) > 3 {
		t.Errorf("temporary files were left: %v", left)
	}
}
