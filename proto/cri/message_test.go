package cri

import (
	"io"
	"strings"
	"testing"
)

const mailed = "" +
	"From: Data Desk <desk@two.example>\nSubject: =?utf-8?q?CRI?=\nContent-Type: multipart/mixed; boundary=b\n\n" +
	"--b\nContent-Type: text/plain\n\nToday's file.\n" +
	"--b\nContent-Type: application/octet-stream; name=\"TW00001I\"\nContent-Transfer-Encoding: Quoted-Printable\n\n" +
	"H=\nTW=0DT\n--b--\n"

func TestMessages(t *testing.T) {
	var file strings.Builder
	m, err := ReadMessage(strings.NewReader(mailed), &file)
	if want := (Message{From: "desk@two.example", Subject: "CRI", FileName: "TW00001I"}); err != nil || m != want ||
		file.String() != "HTW\rT" {
		t.Errorf("got %+v %q %v", m, file.String(), err)
	}
	file.Reset()
	padded := strings.NewReplacer("Quoted-Printable", "base64", "H=\nTW=0DT", "SFRX  \nDVQ=\t").Replace(mailed)
	if _, err := ReadMessage(strings.NewReader(padded), &file); err != nil || file.String() != "HTW\rT" {
		t.Errorf("base64 with spaces: got %q %v", file.String(), err)
	}
	file.Reset()
	if _, err := ReadMessage(strings.NewReader(strings.Replace(mailed, "\n", "\r\n", 8)), &file); err != nil ||
		file.String() != "HTW\rT" {
		t.Errorf("mixed line ends: got %q %v", file.String(), err)
	}
	exported := "From - Thu Jan 15 09:30:00 2026\r\n" + mailed
	if again, err := ReadMessage(strings.NewReader(exported), io.Discard); err != nil || again != m {
		t.Errorf("from a mailbox: got %+v %v", again, err)
	}
	if !IsMessage(mailed) || !IsMessage(exported) || IsMessage(sample(Aliant315)) {
		t.Error("a message is not told from a record file")
	}
	wide := "\xff\xfe" + strings.Join(strings.Split(mailed, ""), "\x00") + "\x00"
	if !IsMessage(wide) {
		t.Error("a message in UTF-16 is taken for a record file")
	}
	for cause, text := range map[string]string{
		"only one file":    strings.Replace(mailed, "text/plain", "text/plain; name=notes", 1),
		"no attached file": "Subject: CRI\n\nForgot it.",
		"UTF-16":           wide,
		"CR alone":         strings.ReplaceAll(mailed, "\n", "\r"),
		"EOF":              strings.TrimSuffix(mailed, "--b--\n"),
	} {
		if _, err := ReadMessage(strings.NewReader(text), io.Discard); err == nil ||
			!strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func FuzzMessage(f *testing.F) {
	f.Add(mailed)
	f.Fuzz(func(t *testing.T, text string) {
		var file, again, mail strings.Builder
		m, err := ReadMessage(strings.NewReader(text), &file)
		if err != nil {
			return
		}
		m.FileName = "TW00001E"
		if err := m.Write(&mail, func(w io.Writer) error {
			_, err := io.WriteString(w, file.String())
			return err
		}); err != nil {
			t.Fatal(err)
		}
		if _, err := ReadMessage(strings.NewReader(mail.String()), &again); err != nil ||
			again.String() != file.String() {
			t.Fatalf("%v after writing %q", err, mail.String())
		}
	})
}
