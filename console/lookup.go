package console

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/datasystem"
)

// numberInfo is everything that the console knows about one number.
type numberInfo struct {
	Number nanp.Number `json:"number"`
	// Record is the record published to the tandems and ALI hosts. Sector is where the number is really in use.
	Record *routingRecord `json:"record"`
	Sector *sector        `json:"sector"`
	// Held lists the records that were submitted for the number and have not been posted.
	Held []datasystem.Held `json:"held"`
}

type routingRecord struct {
	ESN          network.ESN       `json:"esn"`
	PSAP         string            `json:"psap"`
	Municipality string            `json:"municipality"`
	Agencies     map[string]string `json:"agencies"`
	Carrier      string            `json:"carrier"`
	Class        string            `json:"class"`
	Address      string            `json:"address"`
}

func (c *Console) lookUpNumber(w http.ResponseWriter, r *http.Request) error {
	number, err := nanp.Parse(r.PathValue("number"))
	if err != nil || number.Len() != 10 {
		return badRequest("%q is not a number of ten digits, such as 416-511-0001", r.PathValue("number"))
	}
	held, err := c.Records.Errors(r.Context(), "", time.Now())
	if err != nil {
		return err
	}
	found := numberInfo{
		Number: number,
		Held:   slices.DeleteFunc(held, func(h datasystem.Held) bool { return h.Number != number.Digits() }),
	}
	if id, is := c.net.SectorOf(number); is {
		found.Sector = new(c.sector(id))
	}
	if record := c.published(number); record != nil {
		zone := &c.net.Zones[record.Zone]
		found.Record = &routingRecord{
			zone.ESN, c.idOf(zone.PSAP), zone.Municipality, c.agencies(record.Zone), c.net.Carriers[record.Carrier].ID,
			record.Class.String(), record.Summary(),
		}
	}
	return reply(w, http.StatusOK, found)
}

// published returns a number's record after every upload and the scenario's timed files so far, or nil.
func (c *Console) published(number nanp.Number) *network.Record {
	var now clock.Time
	if s, err := c.current(); err == nil {
		now = s.Now()
	}
	changes := slices.DeleteFunc(slices.Clone(c.net.Changes), func(change network.Change) bool {
		return change.Revision == nil || change.At > now
	})
	c.records.Lock()
	changes = append(changes, c.records.changes...)
	c.records.Unlock()
	slices.SortStableFunc(changes, func(a, b network.Change) int { return cmp.Compare(a.At, b.At) })
	record := c.net.Directory.Lookup(number)
	for _, change := range changes {
		if i := slices.IndexFunc(change.Revision.Put, func(put network.Record) bool {
			return put.Number == number
		}); i >= 0 {
			record = &change.Revision.Put[i]
		} else if slices.Contains(change.Revision.Removed, number) {
			record = nil
		}
	}
	return record
}
