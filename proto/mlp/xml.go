package mlp

import (
	"errors"

	"github.com/e911twin/e911twin/proto/internal/xmldoc"
)

// MaxMessageBytes is the size of the largest message that is read. A real one is under 1,000 bytes.
const MaxMessageBytes = xmldoc.MaxBytes

// readDocument returns a nameless element that holds the root.
func readDocument(data []byte) (*xmldoc.Element, error) {
	doc, err := xmldoc.Read(data)
	refusal, refused := errors.AsType[*xmldoc.Error](err)
	switch {
	case !refused:
		return doc, err
	case refusal.OverLimit:
		return nil, violationf(ErrLimit, "%s", refusal.Detail)
	default:
		return nil, violationf(ErrSyntax, "%s", refusal.Detail)
	}
}

// document writes one element a line, as BID-0028 prints its messages.
type document struct{ xmldoc.Writer }
