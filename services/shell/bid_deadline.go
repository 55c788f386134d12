package shell

import (
	"net"
	"time"
)

// bidTimeout is how long a client has to finish a bid that it has begun. It leaves time to type one by hand.
const bidTimeout = 20 * time.Second

// bidDeadline reads an ALI link, and fails once a bid has been left unfinished for too long. A link with no bid in
// progress may stay idle for ever, as a PSAP's does between calls.
type bidDeadline struct {
	conn    net.Conn
	timeout time.Duration
	inBid   bool
}

func (d *bidDeadline) Read(into []byte) (int, error) {
	n, err := d.conn.Read(into)
	wasInBid := d.inBid
	began := false
	for _, b := range into[:n] {
		switch {
		case b == '\r':
			d.inBid = false
		case b > ' ' && !d.inBid:
			// Line feeds, acknowledgements and other control codes do not begin a bid.
			d.inBid = true
			began = true
		}
	}
	// Setting a deadline fails only on a closed connection, which the next read reports.
	switch {
	case d.inBid && began:
		_ = d.conn.SetReadDeadline(time.Now().Add(d.timeout))
	case !d.inBid && wasInBid:
		_ = d.conn.SetReadDeadline(time.Time{})
	}
	return n, err
}
