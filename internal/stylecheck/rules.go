package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"unicode/utf8"
)

const (
	maxColumns = 120
	tabColumns = 4
)

// rule is one way to break the style, worded as the advice that is printed.
type rule string

const (
	longLine           rule = "the line is over 120 columns"
	hiddenAction       rule = "the initialiser hides an action; give it a line of its own"
	severalAssignments rule = "the statement makes several assignments; write one a line"
	mapAsConditional   rule = "a map with a bool key stands in for a conditional; write an if"
)

type fault struct {
	path string
	line int
	rule rule
}

func (f fault) String() string { return fmt.Sprintf("%s:%d: %s", f.path, f.line, f.rule) }

func checkFile(path string, source []byte) ([]fault, error) {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, path, source, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil || ast.IsGenerated(file) {
		return nil, err
	}
	var faults []fault
	unbreakable := map[int]bool{}
	loopClauses := map[ast.Node]bool{}
	for node := range ast.Preorder(file) {
		line := positions.Position(node.Pos()).Line
		if loop, ok := node.(*ast.ForStmt); ok {
			loopClauses[loop.Init] = true
			loopClauses[loop.Post] = true
		}
		// Struct tags and raw strings cannot be wrapped without changing them.
		if literal, ok := node.(*ast.BasicLit); ok && strings.HasPrefix(literal.Value, "`") {
			for covered := line; covered <= positions.Position(node.End()).Line; covered++ {
				unbreakable[covered] = true
			}
		}
		if broken := brokenRule(node); broken != "" && !loopClauses[node] {
			faults = append(faults, fault{path, line, broken})
		}
	}
	for i, text := range strings.Split(string(source), "\n") {
		columns := utf8.RuneCountInString(text) + (tabColumns-1)*strings.Count(text, "\t")
		if columns > maxColumns && !unbreakable[i+1] {
			faults = append(faults, fault{path, i + 1, longLine})
		}
	}
	return faults, nil
}

// brokenRule returns the rule that a node breaks, or "" if it breaks none.
func brokenRule(node ast.Node) rule {
	switch node := node.(type) {
	case *ast.IfStmt:
		if hidesAction(node.Init, node.Cond) {
			return hiddenAction
		}
	case *ast.SwitchStmt:
		var tested ast.Node = node.Body
		if node.Tag != nil {
			tested = node.Tag
		}
		if hidesAction(node.Init, tested) {
			return hiddenAction
		}
	case *ast.AssignStmt:
		if len(node.Rhs) > 1 && !needsSimultaneousAssignment(node) {
			return severalAssignments
		}
	case *ast.IndexExpr:
		literal, ok := node.X.(*ast.CompositeLit)
		if ok && strings.HasPrefix(types.ExprString(literal.Type), "map[bool]") {
			return mapAsConditional
		}
	}
	return ""
}

// hidesAction allows an initialiser only if it declares a variable that is then tested, or sets and tests err.
func hidesAction(initialiser ast.Stmt, tested ast.Node) bool {
	if initialiser == nil {
		return false
	}
	assignment, ok := initialiser.(*ast.AssignStmt)
	if !ok {
		return true
	}
	return !slices.ContainsFunc(assignment.Lhs, func(target ast.Expr) bool {
		return (assignment.Tok == token.DEFINE || types.ExprString(target) == "err") && mentions(tested, target)
	})
}

// needsSimultaneousAssignment reports whether a value reads a target to its left, as in a swap.
func needsSimultaneousAssignment(assignment *ast.AssignStmt) bool {
	for i, target := range assignment.Lhs {
		if slices.ContainsFunc(assignment.Rhs[i+1:], func(value ast.Expr) bool { return mentions(value, target) }) {
			return true
		}
	}
	return false
}

func mentions(within ast.Node, wanted ast.Expr) bool {
	text := types.ExprString(wanted)
	for node := range ast.Preorder(within) {
		if expression, ok := node.(ast.Expr); ok && types.ExprString(expression) == text {
			return true
		}
	}
	return false
}
