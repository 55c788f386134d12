package compose

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// mount makes one file visible in the containers. Whole directories are not mounted, since they may hold secrets.
type mount struct{ Source, Target string }

// mountInputs mounts the files at the same relative paths as on the host. The first file is the scenario.
func (p *Project) mountInputs(inputs []string, dir string) error {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	var files []string
	for _, input := range inputs {
		file, err := filepath.Abs(input)
		if err != nil {
			return err
		}
		if filepath.IsAbs(input) && !filepath.IsAbs(inputs[0]) {
			return fmt.Errorf("the scenario names %s by its full path, which a container does not have; name it "+
				"relative to the scenario", input)
		}
		if !slices.Contains(files, file) {
			files = append(files, file)
		}
	}
	root := commonDirectory(files)
	for _, file := range files {
		if err := p.mount(file, root, dir); err != nil {
			return err
		}
	}
	p.Source = p.Mounts[0].Source
	p.Scenario = p.Mounts[0].Target
	return nil
}

func (p *Project) mount(file, root, dir string) error {
	info, err := os.Stat(file)
	if err != nil {
		return err
	}
	if info.Mode()&0o004 == 0 && runtime.GOOS == "linux" {
		p.Warnings = append(p.Warnings, "the containers' user cannot read "+file+"; allow it with chmod o+r")
	}
	source, err := filepath.Rel(dir, file)
	if err != nil {
		return err
	}
	source = filepath.ToSlash(source)
	if !strings.HasPrefix(source, "../") {
		source = "./" + source
	}
	p.Mounts = append(p.Mounts, mount{source, path.Join("/scenario", filepath.ToSlash(strings.TrimPrefix(file, root)))})
	return nil
}

func commonDirectory(files []string) string {
	root := filepath.Dir(files[0])
	for _, file := range files {
		for !strings.HasPrefix(file, root+string(filepath.Separator)) && root != filepath.Dir(root) {
			root = filepath.Dir(root)
		}
	}
	return root
}
