package isupdecode

import "errors"

// errITU explains a message of the international variant (ITU-T Q.763). North American 9-1-1 uses ANSI's.
var errITU = errors.New("this is ITU ISUP, and only ANSI ISUP is read")

// ituLayout is the parts of an ITU message that follow its type.
type ituLayout struct {
	fixedBytes, variableParameters int
	hasOptionalPart                bool
}

// ituLayouts has the messages of a call and of circuit maintenance, by type.
var ituLayouts = map[byte]ituLayout{
	0x01: {5, 1, true},  // IAM
	0x02: {0, 1, true},  // SAM
	0x05: {1, 0, false}, // COT
	0x06: {2, 0, true},  // ACM
	0x07: {2, 0, true},  // CON
	0x09: {0, 0, true},  // ANM
	0x0c: {0, 1, true},  // REL
	0x10: {0, 0, true},  // RLC
	0x12: {},            // RSC
	0x13: {},            // BLO
	0x14: {},            // UBL
	0x15: {},            // BLA
	0x16: {},            // UBA
	0x2c: {1, 0, true},  // CPG
}

// isITU reports whether a message that is not valid ANSI ISUP is valid ITU ISUP, to its last byte. ITU's routing
// label is three bytes shorter. A message from M3UA has been given ANSI's label whatever its variant, so there only
// the IAM and the RLC, whose layouts differ, can tell.
func isITU(data []byte) bool {
	const (
		serviceISUP         = 5
		ituType, ansiType   = 7, 10
		iam, releaseConfirm = 0x01, 0x10
	)
	if len(data) <= ituType || data[0]&0x0f != serviceISUP {
		return false
	}
	if isITUBody(data[ituType:]) {
		return true
	}
	return len(data) > ansiType && (data[ansiType] == iam || data[ansiType] == releaseConfirm) &&
		isITUBody(data[ansiType:])
}

// isITUBody takes a message from its type on.
func isITUBody(body []byte) bool {
	layout, known := ituLayouts[body[0]]
	pointer := 1 + layout.fixedBytes
	end := pointer + layout.variableParameters
	if layout.hasOptionalPart {
		end++
	}
	if !known || end > len(body) {
		return false
	}
	for range layout.variableParameters {
		if end >= len(body) || pointer+int(body[pointer]) != end {
			return false
		}
		end += 1 + int(body[end])
		pointer++
	}
	if !layout.hasOptionalPart || body[pointer] == 0 {
		return end == len(body)
	}
	if pointer+int(body[pointer]) != end {
		return false
	}
	for end+1 < len(body) && body[end] != 0 {
		end += 2 + int(body[end+1])
	}
	return end == len(body)-1 && body[end] == 0
}
