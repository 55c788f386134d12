package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
)

// TestTheGuidesForEquipmentGiveWholeFiles saves each file as a guide says, and checks it.
func TestTheGuidesForEquipmentGiveWholeFiles(t *testing.T) {
	for page, want := range map[string]int{"equipment.md": 3, "sip.md": 3} {
		guide, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", "guides", page))
		if err != nil {
			t.Fatal(err)
		}
		t.Run(page, func(t *testing.T) {
			t.Chdir(t.TempDir())
			runDrill(t, "init")
			runDrill(t, "init", "--examples")
			files := regexp.MustCompile("(?s)as `([\\w-]+\\.yaml)`.*?```yaml\n(.*?)```").FindAllSubmatch(guide, -1)
			if len(files) != want {
				t.Errorf("the guide gives %d files, want %d", len(files), want)
			}
			for _, file := range files {
				if err := os.WriteFile(string(file[1]), file[2], 0o600); err != nil {
					t.Fatal(err)
				}
				if output, status := runDrill(t, "check", string(file[1])); status != 0 {
					t.Errorf("%s: %s", file[1], output)
				}
			}
		})
	}
}
