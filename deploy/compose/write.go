package compose

import (
	"bytes"
	"crypto/rand"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"text/template"

	"github.com/e911twin/e911twin/internal/outfile"
)

// mark is the first line of each generated file, and shows that the file may be overwritten.
const mark = "# Written by 'e911twin compose'"

var (
	//go:embed compose.yaml.tmpl
	layoutText string
	//go:embed official.yaml
	official []byte

	layout = template.Must(template.New("").Funcs(template.FuncMap{"quote": quote, "join": strings.Join}).
		Parse(layoutText))
)

// quote escapes text for YAML and against Compose's variable substitution.
func quote(text string) string { return strconv.Quote(strings.ReplaceAll(text, "$", "$$")) }

// The names of a project's files.
const (
	mainName     = "compose.yaml"
	overrideName = "official.yaml"
	secretsName  = ".env"
)

// Paths lists the files that Write puts in dir.
func Paths(dir string) []string {
	return []string{filepath.Join(dir, mainName), filepath.Join(dir, overrideName), filepath.Join(dir, secretsName)}
}

// Write puts the project in dir, and returns its files. It replaces only files that it wrote itself, and never
// changes a password, since the database keeps the first.
func (p *Project) Write(dir string) ([]string, error) {
	var text bytes.Buffer
	if err := layout.Execute(&text, p); err != nil {
		return nil, err
	}
	main := filepath.Join(dir, mainName)
	override := filepath.Join(dir, overrideName)
	for _, name := range []string{main, override} {
		if old, err := os.ReadFile(name); err == nil && !bytes.HasPrefix(old, []byte(mark)) {
			return nil, fmt.Errorf("%s is not one that this command wrote; name another directory with --out", name)
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	err := errors.Join(outfile.WriteBytes(main, text.Bytes()), outfile.WriteBytes(override, official),
		p.addSecrets(filepath.Join(dir, secretsName)))
	return Paths(dir), err
}

func (p *Project) addSecrets(name string) error {
	old, err := os.ReadFile(name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	var added strings.Builder
	for _, variable := range append([]string{"NATS_TOKEN", "POSTGRES_PASSWORD"}, p.Tokens...) {
		if !regexp.MustCompile(`(?m)^\x{FEFF}?\s*(export\s+)?` + variable + `\s*[=:]`).Match(old) {
			fmt.Fprintf(&added, "%s=%s\n", variable, rand.Text())
		}
	}
	text := added.String()
	if text == "" {
		return nil
	}
	if len(old) > 0 && !bytes.HasSuffix(old, []byte("\n")) {
		text = "\n" + text
	}
	return outfile.WritePrivate(name, append(old, text...))
}
