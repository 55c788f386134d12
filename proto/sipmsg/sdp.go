package sipmsg

import (
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/emiago/sipgo/sip"
)

const sdpType = "application/sdp"

// ErrSDP marks a session description that cannot be read.
var ErrSDP = errors.New("unusable SDP")

// SDP is a session description (RFC 4566), a line at a time. It is nil where a message has none.
type SDP []string

var (
	sdpLine   = regexp.MustCompile(`^[a-z]=`)
	mediaLine = regexp.MustCompile(`^m=\S+ \d+(/\d+)? \S+( \S+)+$`)
)

// ParseSDP accepts either kind of line end. Every line of the result starts with a letter and an equals sign, and
// has no control character, so none can end a part of a multipart body.
func ParseSDP(data []byte) (SDP, error) {
	var sdp SDP
	for line := range strings.Lines(string(data)) {
		line = strings.TrimRight(line, "\r\n")
		if strings.HasPrefix(line, "m=") {
			line = strings.Join(strings.Fields(line), " ")
		}
		switch {
		case strings.TrimSpace(line) == "":
			continue
		case !sdpLine.MatchString(line) || strings.ContainsFunc(line, unicode.IsControl):
			return nil, fmt.Errorf("%w: the line %.40q is not of the form a=value", ErrSDP, line)
		case line[0] == 'm' && !mediaLine.MatchString(line):
			return nil, fmt.Errorf("%w: the line %.40q needs a kind of media, a port, a protocol and a format", ErrSDP,
				line)
		}
		sdp = append(sdp, line)
	}
	if len(sdp) == 0 || strings.TrimSpace(sdp[0]) != "v=0" {
		return nil, fmt.Errorf("%w: it does not start with v=0", ErrSDP)
	}
	return sdp, nil
}

// Bytes is the description as it is sent.
func (s SDP) Bytes() []byte { return []byte(strings.Join(s, "\r\n") + "\r\n") }

// SetSDP makes a description a message's whole body.
func SetSDP(message sip.Message, sdp SDP) {
	message.AppendHeader(new(sip.ContentTypeHeader(sdpType)))
	message.SetBody(sdp.Bytes())
}

func silentSession(address netip.Addr) SDP {
	connection := "IN IP4 " + address.String()
	if address.Is6() {
		connection = "IN IP6 " + address.WithZone("").String()
	}
	return SDP{"v=0", "o=e911twin 1 1 " + connection, "s=e911twin test call, no audio", "c=" + connection, "t=0 0"}
}

// SilentOffer offers a stream that is inactive, on the discard port, because the twin carries no audio.
func SilentOffer(address netip.Addr) SDP {
	return append(silentSession(address), "m=audio 9 RTP/AVP 0", "a=rtpmap:0 PCMU/8000", "a=inactive")
}

// SilentAnswer accepts an offer's first audio stream as inactive and rejects its other streams (RFC 3264,
// section 6). With no offer to answer, it is SilentOffer.
func SilentAnswer(offer SDP, address netip.Addr) SDP {
	if offer == nil {
		return SilentOffer(address)
	}
	answer := silentSession(address)
	accepted := false
	for i, line := range offer {
		if !mediaLine.MatchString(line) {
			continue
		}
		fields := strings.Fields(line)
		media := fields[0]
		protocol := fields[2]
		format := fields[3]
		if accepted || media != "m=audio" || fields[1] == "0" {
			answer = append(answer, fmt.Sprintf("%s 0 %s %s", media, protocol, format))
			continue
		}
		accepted = true
		answer = append(answer, fmt.Sprintf("%s 9 %s %s", media, protocol, format))
		rtpmap := offer[i:].index("a=rtpmap:" + format + " ")
		if rtpmap >= 0 {
			answer = append(answer, offer[i+rtpmap])
		}
		answer = append(answer, "a=inactive")
	}
	return answer
}

func (s SDP) index(prefix string) int {
	return slices.IndexFunc(s, func(line string) bool { return strings.HasPrefix(line, prefix) })
}

// Replacing returns a copy that can follow an earlier description in one session: it has the earlier origin with the
// next version (RFC 3264, section 8).
func (s SDP) Replacing(earlier SDP) SDP {
	next := slices.Clone(s)
	old := earlier.index("o=")
	own := next.index("o=")
	if old < 0 || own < 0 {
		return next
	}
	origin := strings.Fields(earlier[old])
	var version uint64
	if len(origin) > 2 {
		_, _ = fmt.Sscan(origin[2], &version) // A version that is no number starts again from 1.
		origin[2] = fmt.Sprint(version + 1)
	}
	next[own] = strings.Join(origin, " ")
	return next
}
