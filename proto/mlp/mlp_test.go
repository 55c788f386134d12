package mlp

import (
	"errors"
	"math"
	"regexp"
	"strings"
	"testing"
	"time"
	"unicode"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/proto/nanp"
)

var (
	client  = Client{"ali", "secret", "host-a"}
	asked   = NewRequest(client, MSISDN, nanp.New(416, 555, 123), nanp.New(416, 511, 1))
	noon    = time.Date(2010, 2, 1, 12, 30, 45, 0, time.UTC)
	toronto = Position{43.6425, -79.3875, 50, 90}
)

type message interface{ Marshal() ([]byte, error) }

func written(t rapid.TB, m message) string {
	t.Helper()
	data, err := m.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func edited(t *testing.T, m message, pattern, replacement string) []byte {
	t.Helper()
	before := written(t, m)
	after := regexp.MustCompile("(?s)"+pattern).ReplaceAllString(before, replacement)
	if after == before {
		t.Fatalf("%s changes nothing", pattern)
	}
	return []byte(after)
}

func TestValidationsOfSection73(t *testing.T) {
	located := asked.Locate(toronto, noon)
	failed := asked.Fail(AbsentSubscriber, noon)
	refused := Refuse(Congestion, "")
	for _, c := range []struct {
		answer   Answer
		from, to string
		want     error
	}{
		{located, `4165550123`, `14165550123`, ErrMSID},
		{located, `MSISDN`, `MDN`, ErrMSID},
		{located, `<msid.*</msid>`, ``, ErrElement},
		{located, ` type="MSISDN"`, ``, ErrElement},
		{located, `<pd>.*</pd>`, ``, ErrElement},
		{located, `<time.*</time>`, ``, ErrElement},
		{located, ` utc_off="0000"`, ``, ErrElement},
		{located, `CircularArea`, `EllipticalArea`, ErrElement},
		{located, ` srsName="[^"]*"`, ``, ErrElement},
		{located, `<X>.*</X>`, ``, ErrElement},
		{located, `<Y>.*</Y>`, ``, ErrElement},
		{located, `<radius>.*</radius>`, ``, ErrElement},
		{located, `<lev_conf>.*</lev_conf>`, ``, ErrElement},
		{located, `>50<`, `>NaN<`, ErrElement},
		{located, `>90<`, `>101<`, ErrElement},
		{located, `</radius>`, `</radius><distanceUnit>feet</distanceUnit>`, ErrElement},
		{located, `43 38 33.000N`, `43.6425`, ErrLatitude},
		{located, `43 38`, `3 38`, ErrLatitude},
		{located, `43 38`, `43  38`, ErrLatitude},
		{located, `43 38`, `43 60`, ErrLatitude},
		{located, `43 38`, `90 38`, ErrLatitude},
		{located, `33.000N`, `33000N`, ErrLatitude},
		{located, `000N`, `000W`, ErrLatitude},
		{located, `079 `, `279 `, ErrLongitude},
		{located, `079 `, `9 `, ErrLongitude},
		{located, `000W`, `000`, ErrLongitude},
		{located, `079 `, `79 `, nil},
		{located, `\.000`, ``, nil},
		{located, `\.000`, `.0`, nil},
		{located, `\.000`, `.000999`, nil},
		{located, `>50<`, `>49.2<`, nil},
		{located, `"0000">2010020112`, `"-0500">2010020107`, nil},
		{located, `^`, "\ufeff", nil},
		{located, `\?>`, " encoding='ISO-8859-1'?>", nil},
		{failed, ` resid="5"`, ``, ErrResultID},
		{failed, `"5"`, `5`, nil},
		{refused, `"101"`, `""`, ErrResultID},
		{refused, `<result.*</result>`, ``, ErrResultID},
		{refused, `eme_lia`, `slia`, ErrService},
		{refused, `</svc_result>`, ``, ErrSyntax},
		{refused, `$`, `<more/>`, ErrSyntax},
		{refused, `CONGESTION`, `&unknown;`, ErrSyntax},
		{refused, `DTD">`, `DTD" [<!ENTITY e SYSTEM "other.xml">]>`, ErrLimit},
		{refused, `CONGESTION`, strings.Repeat("<a>", 20), ErrLimit},
		{refused, `CONGESTION`, strings.Repeat(" ", MaxMessageBytes), ErrLimit},
	} {
		got, err := ParseAnswer(edited(t, c.answer, c.from, c.to), asked)
		var found Violations
		if c.want == nil && (err != nil || got != c.answer) {
			t.Errorf("%s as %q: %+v, %v", c.from, c.to, got, err)
		}
		if c.want != nil && (!errors.Is(err, c.want) || !errors.As(err, &found) || len(found) != 1 ||
			!strings.Contains(err.Error(), "BID-0028 7.")) {
			t.Errorf("%s as %.40q: %v, want %v alone", c.from, c.to, err, c.want)
		}
	}
}

func TestRemarks(t *testing.T) {
	located := asked.Locate(toronto, noon)
	for says, data := range map[string][]byte{
		"not quoted": edited(t, Refuse(4, ""), `"4"`, `4`),
		"ver is":     edited(t, located, `3\.2\.0`, `3.0.0`),
		"the time":   edited(t, located, `20100201`, `2010-02-01`),
		"srsName":    edited(t, located, `#4326`, `#4267`),
	} {
		_, err := ParseAnswer(data, asked)
		if remarks := Remarks(data); err != nil || len(remarks) != 1 || !strings.Contains(remarks[0], says) {
			t.Errorf("%q (%v), want %q", remarks, err, says)
		}
	}
}

func TestBadRequests(t *testing.T) {
	for _, c := range []struct {
		from, to string
		want     Result
	}{
		{`.+`, ``, SyntaxError},
		{`</hdr>`, ``, SyntaxError},
		{`eme_lir`, `slir`, ServiceNotSupported},
		{`<hdr.*</hdr>`, ``, FormatError},
		{`secret`, strings.Repeat("x", 25), FormatError},
		{`4165550123`, `NPANXXXXXX`, FormatError},
		{`<msid.*</msid>`, ``, FormatError},
		{`<esrd.*</esrd>`, ``, FormatError},
		{`4165110001`, `5110001`, FormatError},
		{`MSISDN`, `IPV4`, FormatError},
		{`>30<`, `>-1<`, FormatError},
		{`>30<`, `>4000000000<`, FormatError},
		{`"SYNC"`, `"ASYNC"`, FormatError},
		{`4326`, `4267`, FormatError},
		{`INITIAL`, `SOON`, FormatError},
	} {
		if _, err := ParseRequest(edited(t, asked, c.from, c.to)); err == nil || ResultFor(err) != c.want {
			t.Errorf("%s as %q: %v, want %v", c.from, c.to, err, c.want)
		}
	}
}

func TestWhatCannotBeReadIsNotWritten(t *testing.T) {
	for _, m := range []message{
		Answer{}, asked.Locate(Position{Latitude: math.NaN()}, noon), asked.Locate(Position{Longitude: 181}, noon),
		NewHeartbeat(Client{ID: "a\x00"}, MDN), NewHeartbeat(client, "IMSI"),
	} {
		if _, err := m.Marshal(); err == nil {
			t.Errorf("%+v was written", m)
		}
	}
}

func TestSecondsCarryIntoDegrees(t *testing.T) {
	if got := latitude.format(43.99999999); got != "44 00 00.000N" {
		t.Error(got)
	}
}

func TestAnESRKIsAnsweredWithTheCallbackNumberAndCell(t *testing.T) {
	byKey := Request{ESRK: nanp.New(205, 211, 7)}
	want := byKey.Locate(toronto, noon)
	want.MSID = asked.MSID
	want.ESRD = asked.ESRD
	if got, err := ParseAnswer([]byte(written(t, want)), byKey); err != nil || got != want || byKey.IsHeartbeat() {
		t.Errorf("%+v, %v", got, err)
	}
}

func drawRequest(t *rapid.T) Request {
	text := rapid.StringOfN(rapid.OneOf(rapid.RuneFrom([]rune(`<>&"'% ]`)), rapid.RuneFrom(nil, unicode.L)), 0,
		maxCredential, -1)
	number := rapid.OneOf(rapid.Just(nanp.Number(0)),
		rapid.Map(rapid.Uint64Range(1, 1e10-1), func(v uint64) nanp.Number { return nanp.FromValue(v, 10) }))
	return Request{
		Client:   Client{text.Draw(t, "id"), text.Draw(t, "password"), text.Draw(t, "service")},
		MSIDType: rapid.SampledFrom([]MSIDType{MSISDN, MDN, MIN}).Draw(t, "type"),
		MSID:     number.Draw(t, "msid"), ESRD: number.Draw(t, "esrd"), ESRK: number.Draw(t, "esrk"),
		Timer:    time.Duration(rapid.IntRange(0, 3600).Draw(t, "timer")) * time.Second,
		Location: rapid.SampledFrom([]LocationType{Initial, Current, Last, CurrentOrLast}).Draw(t, "location"),
	}
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := drawRequest(t)
		if got, err := ParseRequest([]byte(written(t, r))); err != nil || got != r {
			t.Fatalf("%+v, %v", got, err)
		}
		at := time.Unix(rapid.Int64Range(0, 1e10).Draw(t, "time"), 0).UTC()
		result := Result(rapid.IntRange(0, 999).Draw(t, "result"))
		p := Position{
			rapid.Float64Range(-90, 90).Draw(t, "latitude"), rapid.Float64Range(-180, 180).Draw(t, "longitude"),
			rapid.IntRange(0, maxRadius).Draw(t, "radius"), rapid.IntRange(0, 100).Draw(t, "confidence"),
		}
		for _, want := range []Answer{
			r.Locate(p, at), r.Fail(result, at), Refuse(result, strings.TrimSpace(r.Client.ID)),
		} {
			data := []byte(written(t, want))
			got, err := ParseAnswer(data, r)
			if max(math.Abs(got.Position.Latitude-want.Position.Latitude),
				math.Abs(got.Position.Longitude-want.Position.Longitude)) <= 0.501/millisPerDegree {
				got.Position.Latitude = want.Position.Latitude
				got.Position.Longitude = want.Position.Longitude
			}
			if err != nil || got != want || Remarks(data) != nil {
				t.Fatalf("%+v (%v, %q), want %+v", got, err, Remarks(data), want)
			}
		}
	})
}

func FuzzParseRequest(f *testing.F) {
	f.Add([]byte(written(f, asked)))
	f.Add([]byte(written(f, Request{ESRK: asked.ESRD})))
	f.Fuzz(func(t *testing.T, data []byte) {
		if r, err := ParseRequest(data); err == nil {
			if again, err := ParseRequest([]byte(written(t, r))); err != nil || again != r {
				t.Fatalf("%+v became %+v (%v)", r, again, err)
			}
		}
	})
}

func FuzzParseAnswer(f *testing.F) {
	for _, a := range []Answer{asked.Locate(toronto, noon), asked.Fail(4, noon), Refuse(3, "who?")} {
		f.Add([]byte(written(f, a)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		Remarks(data)
		if a, err := ParseAnswer(data, asked); err == nil && a.Kind == Located &&
			(a.MSID != asked.MSID || a.Position.Validate() != nil) {
			t.Fatalf("accepted %+v", a)
		}
	})
}
