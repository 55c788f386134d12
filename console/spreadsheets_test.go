package console

import (
	"io"
	"mime/multipart"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/loadtest/sizing"
)

// upload sends a form of files, each given as its field, its name and its text.
func (r *rig) upload(t *testing.T, query string, files ...[3]string) answer {
	t.Helper()
	var body strings.Builder
	form := multipart.NewWriter(&body)
	for _, file := range files {
		part, err := form.CreateFormFile(file[0], file[1])
		must(t, err)
		_, err = io.WriteString(part, file[2])
		must(t, err)
	}
	must(t, form.Close())
	return r.send(t, "POST /api/runs?"+query, body.String(), "Content-Type", form.FormDataContentType())
}

func TestUploadedSpreadsheetsAreSizedAndLeaveNothingBehind(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	r := serve(t, drillOptions(t))
	trunks := [3]string{"inventory", "my trunks.csv", "TGN,From,To,Trunks\nA1,north,east,6\nB1,east,city,30\n"}
	usage := [3]string{"usage", "usage.csv", "TGN,Date,Hour,Peg Count,Overflow,Usage CCS\n" +
		"A1,2025-09-15,17:00,300,150,180\nB1,2025-09-15,17:00,150,0,180\n"}

	r.upload(t, "kind=size", trunks).want(t, http.StatusBadRequest, "one named usage")
	r.upload(t, "kind=run", trunks, usage).want(t, http.StatusBadRequest, "can only be sized")
	r.upload(t, "kind=size&growth=6%25", trunks, usage).want(t, http.StatusBadRequest, "growth and years together")
	r.upload(t, "kind=size", [3]string{"inventory", "..", "x"}, usage).want(t, http.StatusBadRequest, "its own name")
	r.upload(t, "kind=size", [3]string{"inventory", "notes.csv", "a,b\n1,2\n"}, usage).
		want(t, http.StatusUnprocessableEntity, `"error":"notes.csv: no header row`)

	started := r.upload(t, "kind=size&growth=10%25&years=1&calls=20000", trunks, usage)
	done := r.finish(t, parsed[runSummary](t, started.want(t, http.StatusAccepted, "running")).ID)
	// Half of 10 erlangs overflowed. Erlang B gives 21 trunks for them, and 23 for 11 erlangs.
	result := parsed[sizing.Result](t, answer{body: string(done.Result)})
	if result.Years[0].TrunkGroups[0].Trunks != 21 || result.TrunkGroups[0].Trunks != 23 {
		t.Errorf("got %s", done.Text)
	}
	page := r.send(t, "GET /api/runs/"+done.ID+"/report", "").want(t, http.StatusOK, "--usage usage.csv")
	left, err := os.ReadDir(temporary)
	must(t, err)
	if len(left) > 0 || strings.Contains(page.body+done.Text, temporary) {
		t.Errorf("the upload's folder is left behind, or named in the result: %v", left)
	}
}
