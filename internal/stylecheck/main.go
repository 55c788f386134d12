// Command stylecheck enforces the project's rules on statements and line length, which golangci-lint has no
// linters for. It checks every Go file under the current directory, and exits with status 1 if it finds a fault.
package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	faults, err := checkTree(".")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(2)
	}
	for _, fault := range faults {
		fmt.Println(fault)
	}
	if len(faults) > 0 {
		os.Exit(1)
	}
}

func checkTree(root string) ([]fault, error) {
	var all []fault
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !strings.HasSuffix(path, ".go") {
			return err
		}
		source, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		faults, err := checkFile(path, source)
		all = append(all, faults...)
		return err
	})
	return all, err
}
