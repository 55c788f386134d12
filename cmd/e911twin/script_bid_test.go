package main

import (
	"fmt"
	"net"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/e911twin/e911twin/proto/alilink"
	"github.com/e911twin/e911twin/proto/nanp"
)

// bid is the script command "bid ADDRESS NUMBER". It bids until an ALI host has a record, and prints that. Negated, it
// bids once, and the host must have none.
func bid(ts *testscript.TestScript, negated bool, args []string) {
	number, err := nanp.Parse(args[1])
	ts.Check(err)
	data, err := alilink.Bid{Number: number, Position: 1, Trunk: 1}.AppendBinary(nil)
	ts.Check(err)
	conn, err := net.Dial("tcp", args[0])
	ts.Check(err)
	defer conn.Close()
	ts.Check(conn.SetDeadline(time.Now().Add(time.Minute)))
	frames := alilink.NewAnswerReader(conn)
	for {
		_, err = conn.Write(data)
		ts.Check(err)
		frame := alilink.Frame{Type: alilink.ACK}
		for frame.Type == alilink.ACK {
			frame, err = frames.Next()
			ts.Check(err)
		}
		if found := frame.Type != alilink.NoRecord; found != negated {
			fmt.Fprint(ts.Stdout(), strings.ReplaceAll(frame.Text, "\r", "\n"))
			return
		}
		if negated {
			ts.Fatalf("the host has a record: %q", frame.Text)
		}
	}
}
