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

// Write puts the project in dir, and returns its files. It replaces only files that it wrote itself, and never
// changes a password, since the database keeps the first.
func (p *Project) Write(dir string) ([]string, error) {
	var text bytes.Buffer
	if err := layout.Execute(&text, p); err != nil {
		return nil, err
	}
	main := filepath.Join(dir, "compose.yaml")
	override := filepath.Join(dir, "official.yaml")
	env := filepath.Join(dir, ".env")
	for _, name := range []string{main, override} {
		if old, err := os.ReadFile(name); err == nil && !bytes.HasPrefix(old, []byte(mark)) {
			return nil, fmt.Errorf("%s is not one that this command wrote; name another directory with --out", name)
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	err := errors.Join(os.WriteFile(main, text.Bytes(), 0o666), os.WriteFile(override, official, 0o666),
		p.addSecrets(env))
	return []string{main, override, env}, err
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
	if text != "" && len(old) > 0 && !bytes.HasSuffix(old, []byte("\n")) {
		text = "\n" + text
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	_, err = file.WriteString(text)
	return errors.Join(err, file.Close())
}
