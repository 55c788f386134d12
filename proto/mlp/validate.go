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

	"github.com/e911twin/e911twin/proto/internal/xmldoc"
)

// unquotedResult is the misprint in 7.4.2, which an MPC built from the page may copy.
var unquotedResult = regexp.MustCompile(`(<result\s+resid=)(\d+)(\s*>)`)

func readAnswer(data []byte) (*xmldoc.Element, error) {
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
	body := doc.Child("svc_result", "eme_lia")
	if body == nil {
		return Answer{}, violationf(ErrService, "there is no svc_result/eme_lia")
	}
	var found Violations
	var a Answer
	switch pos := body.Child("eme_pos"); {
	case pos == nil:
		a.Kind = RequestError
		a.Result, a.Detail = resultOf(body, &found)
	case pos.Child("poserr") != nil:
		a = subjectOf(pos, PositionError, pos.Child("poserr", "time"))
		a.Result, a.Detail = resultOf(pos.Child("poserr"), &found)
	default:
		a = subjectOf(pos, Located, pos.Child("pd", "time"))
		found = requiredParts(pos)
		checkMSID(pos.Child("msid"), asked, &found)
		a.Position = positionOf(pos.Child("pd"), &found)
	}
	if found != nil {
		return Answer{}, found
	}
	return a, nil
}

// subjectOf omits what it cannot read. Section 7.3 fails an answer for none of these fields, except the msid of a
// position.
func subjectOf(pos *xmldoc.Element, kind AnswerKind, stamp *xmldoc.Element) Answer {
	a := Answer{Kind: kind, MSIDType: MSIDType(pos.Child("msid").Attribute("type")).orDefault(), Time: timeOf(stamp)}
	a.MSID, _ = numberOf(pos.Child("msid"))
	a.ESRD, _ = numberOf(pos.Child("esrd"))
	a.ESRK, _ = numberOf(pos.Child("esrk"))
	return a
}

func timeOf(stamp *xmldoc.Element) time.Time {
	offset := cmp.Or(stamp.Attribute("utc_off"), "0000")
	if len(offset) == 4 {
		offset = "+" + offset
	}
	at, err := time.Parse(timeLayout+"-0700", stamp.Text()+offset)
	if err != nil {
		return time.Time{}
	}
	return at.UTC()
}

func resultOf(parent *xmldoc.Element, found *Violations) (Result, string) {
	text := parent.Child("result").Attribute("resid")
	id, err := strconv.ParseUint(strings.TrimSpace(text), 10, 31)
	switch {
	case parent.Child("result") == nil:
		found.addf(ErrResultID, "the answer has neither a position nor a result element")
	case err != nil:
		found.addf(ErrResultID, "resid is %.40q, not a number", text)
	}
	return Result(id), parent.Child("add_info").Text()
}

// required is every element and attribute of the message in 7.3.1, parents first.
var required = []string{
	"msid", "msid/@type", "pd", "pd/time", "pd/time/@utc_off", "pd/shape", "pd/shape/CircularArea",
	"pd/shape/CircularArea/@srsName",
	"pd/shape/CircularArea/coord", "pd/shape/CircularArea/coord/X", "pd/shape/CircularArea/coord/Y",
	"pd/shape/CircularArea/radius", "pd/lev_conf",
}

func requiredParts(pos *xmldoc.Element) (found Violations) {
	var missing []string
	for _, part := range required {
		path, attribute, isAttribute := strings.Cut(part, "/@")
		e := pos.Child(strings.Split(path, "/")...)
		present := e != nil && (!isAttribute || e.Attribute(attribute) != "")
		if !present &&
			!slices.ContainsFunc(missing, func(parent string) bool { return strings.HasPrefix(part, parent+"/") }) {
			missing = append(missing, part)
			found.addf(ErrElement, "there is no %s", part)
		}
	}
	return found
}

func checkMSID(msid *xmldoc.Element, asked Request, found *Violations) {
	if msid == nil {
		return
	}
	if kind := MSIDType(msid.Attribute("type")); kind != "" && kind != asked.MSIDType.orDefault() {
		found.addf(ErrMSID, "its type is %.40q, not %s", kind, asked.MSIDType.orDefault())
	}
	if asked.ESRK != 0 && asked.MSID == 0 {
		if _, err := numberOf(msid); err != nil {
			found.addf(ErrElement, "msid: %v", err)
		}
	} else if msid.ExactText() != digitsOf(asked.MSID) {
		found.addf(ErrMSID, "it is %.40q, not %s", msid.ExactText(), digitsOf(asked.MSID))
	}
}

func positionOf(pd *xmldoc.Element, found *Violations) (p Position) {
	circle := pd.Child("shape", "CircularArea")
	if x := circle.Child("coord", "X"); x != nil {
		p.Latitude = latitude.parse(x.ExactText(), found)
	}
	if y := circle.Child("coord", "Y"); y != nil {
		p.Longitude = longitude.parse(y.ExactText(), found)
	}
	if unit := circle.Child("distanceUnit"); unit != nil && !strings.HasPrefix(strings.ToLower(unit.Text()), "met") {
		found.addf(ErrElement, "the radius is in %.40q, not metres", unit.Text())
	}
	// Fractions are rounded in the direction that claims less accuracy.
	p.RadiusMetres = int(math.Ceil(quantity(circle.Child("radius"), maxRadius, found)))
	p.ConfidencePercent = int(quantity(pd.Child("lev_conf"), 100, found))
	return p
}

var decimal = regexp.MustCompile(`^\d+(\.\d+)?$`)

func quantity(e *xmldoc.Element, limit float64, found *Violations) float64 {
	value, _ := strconv.ParseFloat(e.Text(), 64)
	if e != nil && (!decimal.MatchString(e.Text()) || value > limit) {
		found.addf(ErrElement, "%s is %.40q, not a number from 0 to %.0f", e.Name.Local, e.Text(), limit)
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
	if version := doc.Child("svc_result").Attribute("ver"); version != "3.2.0" {
		remarkf("ver is %.40q, not 3.2.0", version)
	}
	pos := doc.Child("svc_result", "eme_lia", "eme_pos")
	if stamp := cmp.Or(pos.Child("pd", "time"), pos.Child("poserr", "time")); pos != nil && timeOf(stamp).IsZero() {
		remarkf("the time %.40q with offset %.40q is not yyyyMMddhhmmss with [+-]hhmm", stamp.Text(),
			stamp.Attribute("utc_off"))
	}
	if system := pos.Child("pd", "shape", "CircularArea").Attribute("srsName"); system != "" &&
		system != referenceSystem {
		remarkf("srsName is %.40q, not %s", system, referenceSystem)
	}
	return remarks
}
