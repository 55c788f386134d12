package psap

import (
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/proto/display"
	"github.com/e911twin/e911twin/proto/mlp"
)

// locationErrors pairs each cause of there being no position with its error code.
var locationErrors = []struct {
	cause  event.Cause
	result mlp.Result
}{
	{event.PositionFailure, mlp.PositionMethodFailure},
	{event.UnknownSubscriber, mlp.UnknownSubscriber},
	{event.MPCUnauthorized, mlp.UnauthorizedApplication},
	{event.MPCError, mlp.SystemFailure},
	{event.MPCUnreachable, display.ALIError},
}

// ResultOf is the error code for there being no position. A cause with no code of its own gets the ALI host's.
func ResultOf(cause event.Cause) mlp.Result {
	for _, pair := range locationErrors {
		if pair.cause == cause {
			return pair.result
		}
	}
	return display.ALIError
}

// CauseOf is the cause that such a code counts under. A code with no cause of its own is an error of the MPC.
func CauseOf(result mlp.Result) event.Cause {
	for _, pair := range locationErrors {
		if pair.result == result {
			return pair.cause
		}
	}
	return event.MPCError
}
