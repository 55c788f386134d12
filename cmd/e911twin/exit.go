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

// notAccepted marks an expectation, gate or file that was judged and found wanting.
func notAccepted(err error) error { return withStatus(err, statusNotAccepted) }

// twinFailed marks a failure of the twin's own machinery.
func twinFailed(err error) error { return withStatus(err, statusTwinFailed) }

func withStatus(err error, status exitStatus) error {
	if err == nil {
		return nil
	}
	return statusError{err, status}
}

// statusOf takes an unmarked error for bad input or usage.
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
