package sipmsg

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"

	"github.com/emiago/sipgo/sip"

	"github.com/e911twin/e911twin/proto/isup"
)

// Status is the code of a response.
type Status int

// The statuses that the twin sends of its own accord.
const (
	Trying               Status = 100
	Ringing              Status = 180
	OK                   Status = 200
	Accepted             Status = 202
	BadRequest           Status = 400
	Forbidden            Status = 403
	NotFound             Status = 404
	MethodNotAllowed     Status = 405
	UnsupportedMediaType Status = 415
	BadExtension         Status = 420
	Unavailable          Status = 480
	NoSuchCall           Status = 481
	LoopDetected         Status = 482
	BusyHere             Status = 486
	RequestTerminated    Status = 487
	NotAcceptableHere    Status = 488
	RequestPending       Status = 491
	ServerError          Status = 500
	ServiceUnavailable   Status = 503
	MessageTooLarge      Status = 513
)

var phrases = map[Status]string{
	100: "Trying", 180: "Ringing", 181: "Call Is Being Forwarded", 182: "Queued", 183: "Session Progress",
	200: "OK", 202: "Accepted", 301: "Moved Permanently", 302: "Moved Temporarily",
	400: "Bad Request", 401: "Unauthorized", 403: "Forbidden", 404: "Not Found", 405: "Method Not Allowed",
	407: "Proxy Authentication Required", 408: "Request Timeout", 410: "Gone", 415: "Unsupported Media Type",
	416: "Unsupported URI Scheme", 420: "Bad Extension", 480: "Temporarily Unavailable",
	481: "Call/Transaction Does Not Exist", 482: "Loop Detected", 484: "Address Incomplete", 486: "Busy Here",
	487: "Request Terminated", 488: "Not Acceptable Here", 491: "Request Pending",
	500: "Server Internal Error", 501: "Not Implemented", 502: "Bad Gateway", 503: "Service Unavailable",
	504: "Server Time-out", 513: "Message Too Large", 600: "Busy Everywhere", 603: "Decline",
}

// Phrase is the status's usual reason phrase.
func (s Status) Phrase() string { return cmp.Or(phrases[s], "Status") }

// String is such as "486 Busy Here".
func (s Status) String() string { return fmt.Sprintf("%d %s", int(s), s.Phrase()) }

// causeUnspecified is "normal, unspecified".
const causeUnspecified isup.Cause = 31

// statusOfCause is the table in RFC 3398, section 7.2.4.1. The table leaves out normal clearing, which is usually a
// BYE or a CANCEL. Where a response is needed all the same, it is treated as cause 31.
var statusOfCause = map[isup.Cause]Status{
	1: 404, 2: 404, 3: 404, 16: 480, 17: 486, 18: 408, 19: 480, 20: 480, 21: 403, 22: 410, 23: 410, 26: 404, 27: 502,
	28: 484, 29: 501, 31: 480, 34: 503, 38: 503, 41: 503, 42: 503, 47: 503, 55: 403, 57: 403, 58: 503, 65: 488,
	70: 488, 79: 501, 87: 403, 88: 503, 102: 504, 111: 500, 127: 500,
}

// causeOfStatus is the table in RFC 3398, section 8.2.6.1, which misprints 505 as a second 504.
var causeOfStatus = map[Status]isup.Cause{
	400: 41, 401: 21, 402: 21, 403: 21, 404: 1, 405: 63, 406: 79, 407: 21, 408: 102, 410: 22, 413: 127, 414: 127,
	415: 79, 416: 127, 420: 127, 421: 127, 423: 127, 480: 18, 481: 41, 482: 25, 483: 25, 484: 28, 485: 1, 486: 17,
	500: 41, 501: 79, 502: 38, 503: 41, 504: 102, 505: 127, 513: 127, 600: 17, 603: 21, 604: 1,
}

// StatusOf is the response to an INVITE whose call was released before its answer.
func StatusOf(cause isup.Cause) Status { return cmp.Or(statusOfCause[cause], ServerError) }

// CauseOf is the release cause for a response that refuses an INVITE.
func CauseOf(status Status) isup.Cause { return cmp.Or(causeOfStatus[status], causeUnspecified) }

// AddReason gives a BYE, a CANCEL or a refusal its release cause (RFC 3326).
func AddReason(message sip.Message, cause isup.Cause) {
	message.AppendHeader(sip.NewHeader("Reason", fmt.Sprintf("Q.850;cause=%d", uint8(cause))))
}

var reasonCause = regexp.MustCompile(`(?i)Q\.850\s*;(?:[^,]*;)?\s*cause\s*=\s*(\d+)`)

// ReleaseCause is the cause in a message's Reason header. Without one it is that of a response's status, or else
// normal clearing.
func ReleaseCause(message sip.Message) isup.Cause {
	for _, header := range message.GetHeaders("Reason") {
		match := reasonCause.FindStringSubmatch(header.Value())
		if match == nil {
			continue
		}
		cause, err := strconv.ParseUint(match[1], 10, 7)
		if err == nil && cause != 0 {
			return isup.Cause(cause)
		}
	}
	response, isResponse := message.(*sip.Response)
	if isResponse {
		return CauseOf(Status(response.StatusCode))
	}
	return isup.CauseNormal
}
