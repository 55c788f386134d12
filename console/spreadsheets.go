package console

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	"github.com/e911twin/e911twin/internal/input/inventory"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/outfile"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
)

const maxSpreadsheetBytes = 32 << 20

// spreadsheets are an uploaded inventory and its usage. The readers take files, so they are kept in a temporary folder
// until the run ends.
type spreadsheets struct {
	folder   string
	files    inventory.Files
	imported *inventory.Network
}

// uploadLimit is the largest body that a request for a run may have.
func uploadLimit(r *http.Request) int64 {
	if formBoundary(r) != "" {
		return maxSpreadsheetBytes
	}
	return maxScenarioBytes
}

// formBoundary separates the parts of a request that uploads several files. It is empty for any other request.
func formBoundary(r *http.Request) string {
	kind, parameters, err := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if err != nil || kind != "multipart/form-data" {
		return ""
	}
	return parameters["boundary"]
}

// importSpreadsheets builds the request's network from a form with the files "inventory" and "usage".
func (o *runRequest) importSpreadsheets(data []byte, boundary string) error {
	if o.kind != sizingRun {
		return badRequest("spreadsheets can only be sized; send kind=%s", sizingRun)
	}
	folder, err := os.MkdirTemp("", "e911twin-upload-")
	if err != nil {
		return err
	}
	sheets := &spreadsheets{folder: folder, files: inventory.Files{Options: o.size.usage}}
	o.sheets = sheets
	if err := sheets.save(multipart.NewReader(bytes.NewReader(data), boundary)); err != nil {
		return err
	}
	sheets.imported, err = inventory.Read(sheets.files)
	if err == nil {
		o.net, err = sheets.imported.Build()
	}
	if err != nil {
		return refuse(http.StatusUnprocessableEntity, "%s", sheets.withoutFolder(err.Error()))
	}
	for i, warning := range sheets.imported.Warnings {
		sheets.imported.Warnings[i] = sheets.withoutFolder(warning)
		if i < maxProblemsTold {
			o.warnings = append(o.warnings, scenario.Problem{Message: sheets.imported.Warnings[i]})
		}
	}
	o.size.options.Imported = sheets.imported
	o.origin = provenance.New("", o.net.Scenario)
	o.origin.Cite(sheets.imported.Inputs()...)
	for i := range o.origin.Files {
		o.origin.Files[i].Name = sheets.withoutFolder(o.origin.Files[i].Name)
	}
	return nil
}

func (s *spreadsheets) save(form *multipart.Reader) error {
	const needed = "the form must have one file named inventory and one named usage"
	for {
		part, err := form.NextPart()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return badRequest("the form cannot be read: %v", err)
		}
		switch {
		case part.FormName() == "inventory" && s.files.Inventory == "":
			s.files.Inventory, err = s.savePart(part)
		case part.FormName() == "usage" && s.files.Usage == nil:
			s.files.Usage = make([]string, 1)
			s.files.Usage[0], err = s.savePart(part)
		default:
			err = badRequest(needed)
		}
		if err != nil {
			return err
		}
	}
	if s.files.Inventory == "" || s.files.Usage == nil {
		return badRequest(needed)
	}
	return nil
}

// savePart saves an uploaded file under its own name, which messages and the report cite.
func (s *spreadsheets) savePart(part *multipart.Part) (path string, err error) {
	name := part.FileName()
	if !isOwnName(name) || !filepath.IsLocal(name) || name == "." {
		return "", badRequest("the file %s needs its own name, with no folder", part.FormName())
	}
	content, err := io.ReadAll(part)
	if err != nil {
		return "", badRequest("the form cannot be read: %v", err)
	}
	path = filepath.Join(s.folder, name)
	if earlier, err := os.ReadFile(path); err == nil && !bytes.Equal(earlier, content) {
		return "", badRequest("two different files are both named %s; rename one", name)
	}
	return path, outfile.WriteBytes(path, content)
}

func (s *spreadsheets) withoutFolder(text string) string {
	return strings.ReplaceAll(text, s.folder+string(filepath.Separator), "")
}

// arguments returns the command-line arguments that name the same files.
func (s *spreadsheets) arguments() string {
	return "--inventory " + textfmt.ShellWord(filepath.Base(s.files.Inventory)) +
		" --usage " + textfmt.ShellWord(filepath.Base(s.files.Usage[0]))
}

// discard removes the files. It does nothing for a run that has none.
func (s *spreadsheets) discard() {
	if s != nil {
		_ = os.RemoveAll(s.folder) // What is left is in the system's temporary folder.
	}
}
