package main

import (
	"strings"
	"testing"
)

func TestRules(t *testing.T) {
	long := strings.Repeat("a", maxColumns)
	for statement, want := range map[string]rule{
		"if m.Wireline = c.wireline; c.Captive != nil {}": hiddenAction,
		"if n := count(); ready {}":                       hiddenAction,
		"if n++; n == 1 {}":                               hiddenAction,
		"switch start(); kind {}":                         hiddenAction,
		"a, b = 1, 2":                                     severalAssignments,
		"n := map[bool]int{true: 1}[ends]":                mapAsConditional,
		`s := "` + long + `"`:                             longLine,
		"if n, ok := counts[key]; ok {}":                  "",
		"if n, err = read(); err != nil {}":               "",
		"switch n := count(); { case n > 0: }":            "",
		"a, b = b, a":                                     "",
		"for i, j := 0, 9; i < j; i, j = i+1, j-1 {}":     "",
		"s := `" + long + "`":                             "",
	} {
		faults, err := checkFile("x.go", []byte("package x\nfunc f() {\n"+statement+"\n}"))
		if err != nil {
			t.Fatal(err)
		}
		var got rule
		if len(faults) > 0 {
			got = faults[0].rule
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", statement, got, want)
		}
	}
}
