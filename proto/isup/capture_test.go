package isup

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/internal/testenv"
)

func timeOf(index int) time.Time {
	return time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC).Add(time.Duration(index) * 123456 * time.Microsecond)
}

func capture(t rapid.TB, messages ...Message) []byte {
	var file bytes.Buffer
	w, err := NewCaptureWriter(&file)
	for i, m := range messages {
		err = errors.Join(err, w.Write(timeOf(i), m))
	}
	if err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func readAll(file []byte) (packets []Packet, err error) {
	r, err := NewCaptureReader(bytes.NewReader(file))
	for err == nil {
		var p Packet
		if p, err = r.Next(); err == nil {
			packets = append(packets, p)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return packets, err
}

func checkCapture(t rapid.TB, file []byte, want []Message) {
	packets, err := readAll(file)
	if err != nil || len(packets) != len(want) {
		t.Fatalf("read %d of %d packets: %v", len(packets), len(want), err)
	}
	for i, p := range packets {
		if m, err := Parse(p.Data); err != nil || m != want[i] || !p.Time.Equal(timeOf(i)) {
			t.Fatalf("packet %d is %+v at %v (%v)", i, m, p.Time, err)
		}
	}
}

func TestCaptureRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		messages := rapid.SliceOf(rapid.Custom(drawMessage)).Draw(t, "messages")
		checkCapture(t, capture(t, messages...), messages)
	})
}

// everyMessage has each type, each option and each cause.
func everyMessage() (messages []Message) {
	for _, e := range examples {
		messages = append(messages, labelled(e.message))
	}
	for _, o := range Options() {
		messages = append(messages,
			labelled(Message{Type: IAM, Continuity: true, Digits: o.Send(esrd, mobile, LocationDigits)}))
	}
	for cause := range causeNames {
		messages = append(messages, labelled(Message{Type: REL, Cause: cause}))
	}
	return append(messages,
		Message{Type: COT, Circuit: MaxCircuit, Origin: PointCode{1, 2, 3}, Destination: PointCode{255, 254, 253}},
		labelled(Message{Type: IAM, Digits: Digits{Called: number911, NoOLI: true}}),
		labelled(Message{Type: IAM, Digits: Bell.Send(esrd, 0, 5)}))
}

func run(t *testing.T, stdin []byte, tool string, args ...string) string {
	t.Helper()
	cmd := exec.Command(testenv.Tool(t, tool), args...)
	cmd.Stdin = bytes.NewReader(stdin)
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v", tool, err)
	}
	return string(out)
}

func TestTsharkReadsEveryField(t *testing.T) {
	messages := everyMessage()
	// A packet that tshark finds fault with is filtered out, and so goes missing below.
	args := []string{
		"-n", "-r", "-", "-o", "mtp3.standard:ANSI", "-Y", "!(_ws.malformed || _ws.expert.severity >= 0x600000)", "-T",
		"fields",
	}
	for _, field := range strings.Fields(
		`frame.time_epoch mtp3.opc.network mtp3.opc.cluster mtp3.opc.member mtp3.dpc.network mtp3.dpc.cluster
		mtp3.dpc.member mtp3.sls isup.cic isup.message_type isup.called isup.calling isup.charge_number isup.generic_digits
		isup.calling_partys_category isup.continuity_check_indicator isup.originating_line_info isup.continuity_indicator isup.cause_indicator`) {
		args = append(args, "-e", field)
	}
	lines := strings.Split(strings.TrimSuffix(run(t, capture(t, messages...), "tshark", args...), "\n"), "\n")
	if len(lines) != len(messages) {
		t.Fatalf("tshark accepts %d of %d packets", len(lines), len(messages))
	}
	for i, m := range messages {
		want := fmt.Sprintf("%d.%09d %s %d %d %d %s", timeOf(i).Unix(), timeOf(i).Nanosecond(),
			strings.ReplaceAll(m.Origin.String()+" "+m.Destination.String(), "-", " "), m.Link, m.Circuit, m.Type,
			strings.Join(bodyFields(m), " "))
		// Later releases of tshark print flags as words.
		if got := strings.NewReplacer("\t", " ", "True", "1", "False", "0").Replace(lines[i]); got != want {
			t.Errorf("%v:\n got %q\nwant %q", m.Type, got, want)
		}
	}
}

func bodyFields(m Message) []string {
	fields := make([]string, 9)
	d := m.Digits
	switch m.Type {
	case IAM:
		copy(fields, []string{d.Called.Digits(), d.Calling.Digits(), d.Charge.Digits(), "",
			fmt.Sprintf("0x%02x", d.Category), fmt.Sprintf("0x%02x", bitIf(m.Continuity, 1))})
		if d.Generic != 0 { // tshark shows this parameter's bytes as they are
			fields[3] = fmt.Sprintf("%02x1456110010", d.GenericType)
		}
		if !d.NoOLI {
			fields[6] = fmt.Sprint(d.OLI)
		}
	case COT:
		fields[7] = fmt.Sprint(bitIf(m.Continuity, 1))
	case REL:
		fields[8] = fmt.Sprint(uint8(m.Cause))
	}
	return fields
}

func TestWiresharksFilesAreRead(t *testing.T) {
	messages := everyMessage()
	file := capture(t, messages...)
	// The last conversion starts from nanoseconds, so its interface states a resolution.
	for _, format := range []string{"pcapng", "pcap", "nsecpcap", "pcapng"} {
		path := filepath.Join(t.TempDir(), format)
		run(t, file, "editcap", "-F", format, "-", path)
		var err error
		if file, err = os.ReadFile(path); err != nil {
			t.Fatal(err)
		}
		checkCapture(t, file, messages)
	}
}

func bigEndianPcapng(t testing.TB) []byte {
	var file []byte
	for _, block := range []string{
		"0a0d0d0a 1a2b3c4d 00010000 ffffffffffffffff",
		"00000001 008d0000 00000000 0009 0001 83000000 000e 0008 0000000000000064",
		"00000006 00000000 00000000 0000000c 0000000b 0000000b" + labelHex + "10 00",
		"00000003 0000000b" + labelHex + "12 00",
	} {
		data := fromHex(t, block)
		length := binary.BigEndian.AppendUint32(nil, uint32(len(data)+8))
		file = slices.Concat(file, data[:4], length, data[4:], length)
	}
	return file
}

func TestBigEndianPcapng(t *testing.T) {
	packets, err := readAll(bigEndianPcapng(t))
	if err != nil || len(packets) != 2 || !packets[0].Time.Equal(time.Unix(101, 5e8)) ||
		!bytes.Equal(packets[1].Data, fromHex(t, labelHex+"12")) {
		t.Errorf("%v, %v", packets, err)
	}
}

func TestBadCaptures(t *testing.T) {
	good := capture(t, Message{Type: RLC})
	changed := func(offset int, value byte) []byte {
		file := bytes.Clone(good)
		file[offset] = value
		return file
	}
	for says, file := range map[string][]byte{
		"neither pcap":      []byte("hello"),
		"cut short":         good[:len(good)-1],
		"link type is 105,": changed(20, 105),
		"the limit":         changed(35, 0x7f),
	} {
		if _, err := readAll(file); !errors.Is(err, ErrCapture) || !strings.Contains(err.Error(), says) {
			t.Errorf("%v, want %q", err, says)
		}
	}
}

func FuzzCapture(f *testing.F) {
	f.Add(capture(f, everyMessage()[:3]...))
	f.Add(bigEndianPcapng(f))
	for _, file := range tapped(f) {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		packets, err := readAll(file)
		if err != nil && !errors.Is(err, ErrCapture) {
			t.Fatal(err)
		}
		for _, p := range packets {
			// M3UA spells out the first eight bytes.
			if !bytes.Contains(file, from(p.Data, 8)) {
				t.Fatalf("% x is not in the file", p.Data)
			}
		}
	})
}
