package scenario

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"

	"github.com/e911twin/e911twin/proto/display"
	"github.com/e911twin/e911twin/proto/mlp"
)

// outward marks a value that has the twin listen or call out, which an uploaded scenario may not.
type outward interface{ outward() }

// Address is a host and port to listen on. With no host it is on loopback.
type Address string

func (Address) outward() {}

// UnmarshalText reads 7001, :7001 or 0.0.0.0:7001.
func (a *Address) UnmarshalText(text []byte) error {
	host, port, err := net.SplitHostPort(string(text))
	if err != nil {
		host = ""
		port = string(text)
	}
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return fmt.Errorf("%q is not a port, or an address such as 127.0.0.1:7001", text)
	}
	*a = Address(net.JoinHostPort(host, port))
	return nil
}

// URL is where to reach equipment that is not the twin's.
type URL string

func (URL) outward() {}

// UnmarshalText takes http and https.
func (u *URL) UnmarshalText(text []byte) error {
	parsed, err := url.Parse(string(text))
	if err == nil && parsed.User != nil {
		return errors.New("a URL may have no user or password; an MPC is given client_id and password in each request")
	}
	if err != nil || parsed.Hostname() == "" || parsed.Scheme != "http" && parsed.Scheme != "https" {
		return fmt.Errorf("%q is not a URL such as http://127.0.0.1:9210/", text)
	}
	*u = URL(text)
	return nil
}

// MLP is how the ALI hosts ask a carrier for positions (BID-0028, section 7.2.1).
type MLP struct {
	Place
	ClientID string       `key:"client_id" doc:"What the ALI hosts give as their id, up to 24 characters. Default: e911twin."`
	Password string       `key:"password" doc:"Their password, up to 24 characters. With none, the twin's MPCs serve any client."`
	MSIDType mlp.MSIDType `key:"msid_type" doc:"MSISDN, MDN or MIN. Default: MSISDN."`
	URLs     []URL        `key:"urls" doc:"Outside MPCs that a live run asks in place of the twin's: one for all of the carrier's mpcs, or one for each."`
}

func (m *MLP) validate() error {
	if m.ClientID == "" && m.Password != "" {
		return errors.New("a password needs its client_id")
	}
	return mlp.Client{ID: m.ClientID, Password: m.Password}.Validate()
}

// CAD is the port on which a PSAP's own dispatch system listens in on a live run.
type CAD struct {
	Place
	Listen        Address         `key:"listen,required" doc:"Where the CAD connects, such as 127.0.0.1:7001."`
	Display       *display.Format `key:"display" doc:"ontario-cad, ontario-printer or bellsouth. Default: the PSAP's."`
	PositionWidth int             `key:"position_width" range:"1,4" doc:"Digits of the position in a frame. Default: 2."`
}

// Display is the format of the profile's screens.
func (p Profile) Display() display.Format {
	if p == BellSouth {
		return display.BellSouth
	}
	return display.OntarioCAD
}
