package scenario

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSecretsAreWithheldHoweverWritten(t *testing.T) {
	for written, want := range map[string]string{
		"mlp: {password: hunter2, client_id: a}\n":            "mlp: {password: WITHHELD, client_id: a}\n",
		"mlp:\r\n  password: hun, ter} 2 \r\n  a: b\r\n":      "mlp:\n  password: WITHHELD \n  a: b\n",
		"é: é\nmlp: {\"password\": \"hu\\x6e\\\"ter\"}\n":     "é: é\nmlp: {\"password\": WITHHELD}\n",
		"password: 'it''s # mine' # was it's # mine\n":        "password: WITHHELD # was WITHHELD\n",
		"a: &p hunter2\nb: {password: *p}\n":                  "a: &p WITHHELD\nb: {password: *p}\n",
		"a: &m {password: !!str 1234}\nb: {<<: *m}\n":         "a: &m {password: !!str WITHHELD}\nb: {<<: *m}\n",
		"password: >-\n  hunter\n  two\nid: x\n":              "password: >-\n  WITHHELD\nid: x\n",
		"password:\n  hunter\n  two\nid: x\n":                 "password:\n  WITHHELD\nid: x\n",
		"a: {b: c\n  d, password: hunter\n  two}\n":           "a: {b: c\n  d, password: WITHHELD}\n",
		"a: {b:c, password:hunter2}\n":                        "a: {b:c, password:WITHHELD}\n",
		"id: t1\npassword: t1\nmate: t1\n":                    "id: t1\npassword: WITHHELD\nmate: t1\n",
		"id: a\n# Password: last year's\n":                    "id: a\n# Password: WITHHELD\n",
		"urls: [http://me:p@ss@mpc.example/a?key=1, b]\n":     "urls: [http://WITHHELD@mpc.example/a?WITHHELD, b]\n",
		"# nothing secret\nid:   'a'  # spaced\n\nb: [1,2]\n": "# nothing secret\nid:   'a'  # spaced\n\nb: [1,2]\n",
	} {
		if got, safe := (Source{"s.yaml", written}).WithoutSecrets(); !safe || got != want {
			t.Errorf("%q gave %q, %v; want %q", written, got, safe, want)
		}
	}
}

func TestSourcesFollowExtends(t *testing.T) {
	base := filepath.Join(t.TempDir(), "base.yaml")
	if err := os.WriteFile(base, []byte("version: 1\nname: base\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	file, problems := Parse(filepath.Join(filepath.Dir(base), "drill.yaml"), []byte("version: 1\nextends: base.yaml\n"))
	if err := problems.Err(); err != nil {
		t.Fatal(err)
	}
	if s := file.Sources(); len(s) != 2 || !strings.Contains(s[0].Text, "extends") ||
		s[1] != (Source{base, "version: 1\nname: base\n"}) {
		t.Errorf("the sources are %q", s)
	}
}
