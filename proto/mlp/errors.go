package mlp

import (
	"errors"
	"fmt"
	"strings"
)

// The rules that a message can break. Test for them with errors.Is.
var (
	ErrSyntax    = errors.New("not well-formed XML")
	ErrLimit     = errors.New("beyond the reader's limits")
	ErrService   = errors.New("not an emergency location message")
	ErrRequest   = errors.New("bad request")
	ErrMSID      = errors.New("msid differs from the request's")
	ErrElement   = errors.New("missing or unusable element")
	ErrLatitude  = errors.New("bad latitude (X)")
	ErrLongitude = errors.New("bad longitude (Y)")
	ErrResultID  = errors.New("result has no resid")
)

var clauses = map[error]string{
	ErrSyntax: "7.1", ErrLimit: "7.1", ErrService: "7.1", ErrRequest: "7.2.1",
	ErrMSID: "7.3.1.1.1", ErrElement: "7.3.1.1.1", ErrLatitude: "7.3.1.1.1", ErrLongitude: "7.3.1.1.1",
	ErrResultID: "7.3.2.1",
}

// Violation is one broken rule.
type Violation struct {
	Rule   error // one of this package's Err values
	Detail string
}

// Clause is the section of BID-0028 version 4 under which the rule falls.
func (v Violation) Clause() string { return clauses[v.Rule] }

func (v Violation) Error() string {
	return fmt.Sprintf("%v: %s (BID-0028 %s)", v.Rule, v.Detail, v.Clause())
}

func (v Violation) Unwrap() error { return v.Rule }

// Violations is every rule that a message breaks. All of this package's parsing errors have this type.
type Violations []Violation

func (vs Violations) Error() string {
	texts := make([]string, len(vs))
	for i, v := range vs {
		texts[i] = v.Error()
	}
	return strings.Join(texts, "; ")
}

func (vs Violations) Unwrap() []error {
	errs := make([]error, len(vs))
	for i, v := range vs {
		errs[i] = v
	}
	return errs
}

func (vs *Violations) addf(rule error, format string, args ...any) {
	*vs = append(*vs, Violation{rule, fmt.Sprintf(format, args...)})
}

func violationf(rule error, format string, args ...any) error {
	return Violations{{rule, fmt.Sprintf(format, args...)}}
}

// Result is an MLP result code. Others than those named here may arrive.
type Result int

// The results that the twin sends.
const (
	SystemFailure           Result = 1
	UnauthorizedApplication Result = 3
	UnknownSubscriber       Result = 4
	AbsentSubscriber        Result = 5
	PositionMethodFailure   Result = 6
	Congestion              Result = 101
	FormatError             Result = 105
	SyntaxError             Result = 106
	ServiceNotSupported     Result = 108
)

var resultNames = map[Result]string{
	SystemFailure:           "SYSTEM FAILURE",
	UnauthorizedApplication: "UNAUTHORIZED APPLICATION",
	UnknownSubscriber:       "UNKNOWN SUBSCRIBER",
	AbsentSubscriber:        "ABSENT SUBSCRIBER",
	PositionMethodFailure:   "POSITION METHOD FAILURE",
	Congestion:              "CONGESTION IN LOCATION SERVER",
	FormatError:             "FORMAT ERROR",
	SyntaxError:             "SYNTAX ERROR",
	ServiceNotSupported:     "SERVICE NOT SUPPORTED",
}

// String is the description that goes with the code.
func (r Result) String() string {
	if name, ok := resultNames[r]; ok {
		return name
	}
	return fmt.Sprintf("RESULT %d", int(r))
}

// ResultFor is the result with which an MPC answers an error from ParseRequest.
func ResultFor(err error) Result {
	switch {
	case errors.Is(err, ErrSyntax):
		return SyntaxError
	case errors.Is(err, ErrService):
		return ServiceNotSupported
	default:
		return FormatError
	}
}
