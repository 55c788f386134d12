package main

import "errors"

type exitStatus int

const (
	statusDone exitStatus = iota
	statusNotAccepted
	statusBadInput
	statusTwinFailed
)

type statusError struct {
	error
	status exitStatus
}

func (e statusError) Unwrap() error { return e.error }

// notAccepted marks an error as a missed expectation, a failed gate or a rejected file.
func notAccepted(err error) error { return withStatus(err, statusNotAccepted) }

// twinFailed marks an error as a failure of the twin itself, such as of NATS, Temporal or a service.
func twinFailed(err error) error { return withStatus(err, statusTwinFailed) }

func withStatus(err error, status exitStatus) error {
	if err == nil {
		return nil
	}
	return statusError{err, status}
}

// statusOf returns the exit status for an error. An unmarked error counts as bad input or usage.
func statusOf(err error) exitStatus {
	var marked statusError
	switch {
	case err == nil:
		return statusDone
	case errors.As(err, &marked):
		return marked.status
	default:
		return statusBadInput
	}
}
