package isup

import (
	"fmt"

	"github.com/e911twin/e911twin/proto/nanp"
)

type reason uint8

const (
	notEmergency reason = iota + 1
	optionI3
	genericForbidden
	calledIsNot911
	calledIsUnknown
	calledIsNoPANI
	noGenericDigits
	wrongGenericType
	genericIsNoPANI
	notWirelessOLI
	chargeIgnored
	noANI
	routedOnANI
)

var reasons = [...]string{
	notEmergency:     "the group is not dedicated, and the calling party's category is not emergency (224)",
	optionI3:         "no trunk option supports I3",
	genericForbidden: "WRLS_CLD does not allow generic digits",
	calledIsNot911:   "E911_STD needs a called number of 911 or 11",
	calledIsUnknown:  "the called number is not 911, 11 or a ten-digit pANI",
	calledIsNoPANI:   "WRLS_CLD looks for the pANI in the called number, which does not hold one",
	noGenericDigits:  "WRLS_STD looks for the pANI in the generic digits, and there are none",
	wrongGenericType: "the generic digits are not of type 13, so the tandem ignores them",
	genericIsNoPANI:  "the generic digits are not ten digits long",
	notWirelessOLI:   "the tandem requires a wireless OLI (61, 62 or 63)",
	chargeIgnored:    "there is no calling number, and the WRLS options ignore the charge number",
	noANI:            "there is no pANI in the generic digits, and no ten-digit calling or charge number",
	routedOnANI:      "with no generic digits, E911_STD routes on the ANI, as for a wireline call",
}

// Reason says why the tandem refused the call or did not take both numbers. It is empty if there is nothing to say.
func (r Reception) Reason() string { return reasons[r.reason] }

// Explain describes what goes wrong when a switch sends an option to a tandem's group, and how to correct it. It
// returns "" if the tandem reads every number correctly.
func Explain(sent Option, genericType DigitsType, g Group) string {
	pani := nanp.New(416, 511, 1)
	callbackNumber := nanp.New(416, 555, 123)
	r := g.Receive(sent.Send(pani, callbackNumber, genericType))
	var effect string
	switch {
	case r.Refused():
		effect = fmt.Sprintf("every call is refused with cause %v", r.Cause)
	case r.PANI == callbackNumber:
		effect = "the callback number is taken for the pANI, so calls are default routed and find no record"
	case r.PANI == 0 && r.Callback == pani:
		effect = "every call is default routed, and the ESRK is shown as the callback number"
	case r.PANI == 0:
		effect = "every call is default routed"
	case r.Callback == 0 && !sent.WirelineCompatible():
		effect = "the callback number is lost"
	default:
		return ""
	}
	text := fmt.Sprintf("option %v into %v: %s, because %s", sent, g.Option, effect, r.Reason())
	if paired, ok := sent.TrunkOption(); ok && paired != g.Option {
		text += fmt.Sprintf("; %v belongs with %v", sent, paired)
	}
	return text
}
