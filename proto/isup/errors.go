package isup

import (
	"errors"
	"fmt"
)

// What can be wrong with a message or a capture. Test for them with errors.Is.
var (
	ErrNotISUP     = errors.New("not an ISUP message")
	ErrMessageType = errors.New("unsupported message type")
	ErrTruncated   = errors.New("cut short")
	ErrValue       = errors.New("bad value")
	ErrCapture     = errors.New("unreadable capture")
)

// ParseError places a fault in a message.
type ParseError struct {
	Offset int // bytes from the service information octet
	Field  string
	Err    error
}

func (e *ParseError) Error() string { return fmt.Sprintf("byte %d, %s: %v", e.Offset, e.Field, e.Err) }

func (e *ParseError) Unwrap() error { return e.Err }
