package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
)

// checkOutputs refuses a command whose result files would replace one another, or one of its inputs.
func checkOutputs(cmd *cobra.Command, inputs []string) error {
	named := map[string]string{}
	for _, name := range []string{"out", "order", "cdr", "pcap", "junit", "sheet", "html"} {
		flag := cmd.Flag(name)
		if flag == nil || flag.Value.String() == "" {
			continue
		}
		path := flag.Value.String()
		if other, taken := named[filepath.Clean(path)]; taken {
			return fmt.Errorf("--%s and --%s both name %s", name, other, path)
		}
		// The studies check their own two, since a sizing may be saved over its scenario.
		named[filepath.Clean(path)] = name
		if name != "out" && name != "order" {
			if err := checkOutput("--"+name, path, inputs); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkWritable comes before a cutover, which may take hours, and leaves what is there alone.
func checkWritable(path string) error {
	if path == "" {
		return nil
	}
	_, absent := os.Lstat(path)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	if err := file.Close(); err != nil || absent == nil {
		return err
	}
	return os.Remove(path)
}
