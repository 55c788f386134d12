package mlp

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// unquotedResult is the misprint in 7.4.2, which an MPC built from the page may copy.
var unquotedResult = regexp.MustCompile(`(<result\s+resid=)(\d+)(\s*>)`)

func readAnswer(data []byte) (*element, error) {
	if len(data) <= MaxMessageBytes {
		data = unquotedResult.ReplaceAll(data, []byte(`$1"$2"$3`))
	}
	return readDocument(data)
}

// ParseAnswer reads the answer to a request and applies every validation of 7.3. An error means that the PSAP
// is shown an ALI error. An answer in one of the two error formats is valid: see its Kind.
func ParseAnswer(data []byte, asked Request) (Answer, error) {
	doc, err := readAnswer(data)
	if err != nil {
		return Answer{}, err
	}
	body := doc.child("svc_result", "eme_lia")
	if body == nil {
		return Answer{}, violationf(ErrService, "there is no svc_result/eme_lia")
	}
	var found Violations
	var a Answer
	switch pos := body.child("eme_pos"); {
	case pos == nil:
		a.Kind = RequestError
		a.Result, a.Detail = resultOf(body, &found)
	case pos.child("poserr") != nil:
		a = subjectOf(pos, PositionError, pos.child("poserr", "time"))
		a.Result, a.Detail = resultOf(pos.child("poserr"), &found)
	default:
		a = subjectOf(pos, Located, pos.child("pd", "time"))
		found = requiredParts(pos)
		checkMSID(pos.child("msid"), asked, &found)
		a.Position = positionOf(pos.child("pd"), &found)
	}
	if found != nil {
		return Answer{}, found
	}
	return a, nil
}

// subjectOf omits what it cannot read. Section 7.3 fails an answer for none of these fields, except the msid of a
// position.
func subjectOf(pos *element, kind AnswerKind, stamp *element) Answer {
	a := Answer{Kind: kind, MSIDType: MSIDType(pos.child("msid").attribute("type")).orDefault(), Time: timeOf(stamp)}
	a.MSID, _ = numberOf(pos.child("msid"))
	a.ESRD, _ = numberOf(pos.child("esrd"))
	a.ESRK, _ = numberOf(pos.child("esrk"))
	return a
}

func timeOf(stamp *element) time.Time {
	offset := cmp.Or(stamp.attribute("utc_off"), "0000")
	if len(offset) == 4 {
		offset = "+" + offset
	}
	at, err := time.Parse(timeLayout+"-0700", stamp.text()+offset)
	if err != nil {
		return time.Time{}
	}
	return at.UTC()
}

func resultOf(parent *element, found *Violations) (Result, string) {
	text := parent.child("result").attribute("resid")
	id, err := strconv.ParseUint(strings.TrimSpace(text), 10, 31)
	switch {
	case parent.child("result") == nil:
		found.addf(ErrResultID, "the answer has neither a position nor a result element")
	case err != nil:
		found.addf(ErrResultID, "resid is %.40q, not a number", text)
	}
	return Result(id), parent.child("add_info").text()
}

// required is every element and attribute of the message in 7.3.1, parents first.
var required = []string{
	"msid", "msid/@type", "pd", "pd/time", "pd/time/@utc_off", "pd/shape", "pd/shape/CircularArea",
	"pd/shape/CircularArea/@srsName",
	"pd/shape/CircularArea/coord", "pd/shape/CircularArea/coord/X", "pd/shape/CircularArea/coord/Y",
	"pd/shape/CircularArea/radius", "pd/lev_conf",
}

func requiredParts(pos *element) (found Violations) {
	var missing []string
	for _, part := range required {
		path, attribute, isAttribute := strings.Cut(part, "/@")
		e := pos.child(strings.Split(path, "/")...)
		present := e != nil && (!isAttribute || e.attribute(attribute) != "")
		if !present &&
			!slices.ContainsFunc(missing, func(parent string) bool { return strings.HasPrefix(part, parent+"/") }) {
			missing = append(missing, part)
			found.addf(ErrElement, "there is no %s", part)
		}
	}
	return found
}

func checkMSID(msid *element, asked Request, found *Violations) {
	if msid == nil {
		return
	}
	if kind := MSIDType(msid.attribute("type")); kind != "" && kind != asked.MSIDType.orDefault() {
		found.addf(ErrMSID, "its type is %.40q, not %s", kind, asked.MSIDType.orDefault())
	}
	if asked.ESRK != 0 && asked.MSID == 0 {
		if _, err := numberOf(msid); err != nil {
			found.addf(ErrElement, "msid: %v", err)
		}
	} else if msid.exactText() != digitsOf(asked.MSID) {
		found.addf(ErrMSID, "it is %.40q, not %s", msid.exactText(), digitsOf(asked.MSID))
	}
}

func positionOf(pd *element, found *Violations) (p Position) {
	circle := pd.child("shape", "CircularArea")
	if x := circle.child("coord", "X"); x != nil {
		p.Latitude = latitude.parse(x.exactText(), found)
	}
	if y := circle.child("coord", "Y"); y != nil {
		p.Longitude = longitude.parse(y.exactText(), found)
	}
	if unit := circle.child("distanceUnit"); unit != nil && !strings.HasPrefix(strings.ToLower(unit.text()), "met") {
		found.addf(ErrElement, "the radius is in %.40q, not metres", unit.text())
	}
	// Fractions are rounded in the direction that claims less accuracy.
	p.RadiusMetres = int(math.Ceil(quantity(circle.child("radius"), maxRadius, found)))
	p.ConfidencePercent = int(quantity(pd.child("lev_conf"), 100, found))
	return p
}

var decimal = regexp.MustCompile(`^\d+(\.\d+)?$`)

func quantity(e *element, limit float64, found *Violations) float64 {
	value, _ := strconv.ParseFloat(e.text(), 64)
	if e != nil && (!decimal.MatchString(e.text()) || value > limit) {
		found.addf(ErrElement, "%s is %.40q, not a number from 0 to %.0f", e.Name.Local, e.text(), limit)
		return 0
	}
	return value
}

// Remarks lists where an answer departs from the messages of section 7 in ways that 7.3 lets pass.
func Remarks(data []byte) (remarks []string) {
	doc, err := readAnswer(data)
	if err != nil {
		return nil
	}
	remarkf := func(format string, args ...any) { remarks = append(remarks, fmt.Sprintf(format, args...)) }
	if unquotedResult.Match(data) {
		remarkf("resid is not quoted, so the answer is not well-formed XML")
	}
	if version := doc.child("svc_result").attribute("ver"); version != "3.2.0" {
		remarkf("ver is %.40q, not 3.2.0", version)
	}
	pos := doc.child("svc_result", "eme_lia", "eme_pos")
	if stamp := cmp.Or(pos.child("pd", "time"), pos.child("poserr", "time")); pos != nil && timeOf(stamp).IsZero() {
		remarkf("the time %.40q with offset %.40q is not yyyyMMddhhmmss with [+-]hhmm", stamp.text(),
			stamp.attribute("utc_off"))
	}
	if system := pos.child("pd", "shape", "CircularArea").attribute("srsName"); system != "" &&
		system != referenceSystem {
		remarkf("srsName is %.40q, not %s", system, referenceSystem)
	}
	return remarks
}
