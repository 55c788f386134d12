package store

import (
	"bufio"
	"database/sql"
	"io"

	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/datasystem"
)

func (t *tx) Counter(name string) (value int64, err error) {
	err = t.each(`SELECT value FROM counters WHERE name = ?`, []any{name}, []any{&value}, func() error { return nil })
	return value, err
}

func (t *tx) SetCounter(name string, value int64) error {
	return t.exec(`INSERT INTO counters VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value`, name,
		value)
}

const selectRecords = `SELECT number, shelf, company, layout, fields, main, esn, code, unlocked, since FROM records `

func entryFields(e *datasystem.Entry) []any {
	return []any{
		&e.Number, &e.Shelf, &e.Company, &e.Layout, &e.Packed, &e.Main, &e.ESN, &e.Code, &e.Unlocked, moment{&e.Since},
	}
}

func (t *tx) entriesAmong(query string, keys []string) (entries []datasystem.Entry, err error) {
	err = t.queryInBatches(query, keys, func(query string, args []any) error {
		some, err := list(t, query, args, entryFields)
		entries = append(entries, some...)
		return err
	})
	return entries, err
}

func (t *tx) Entries(numbers []string) ([]datasystem.Entry, error) {
	return t.entriesAmong(selectRecords+`WHERE number IN (%s)`, numbers)
}

func (t *tx) Sublines(mains []string) ([]datasystem.Entry, error) {
	return t.entriesAmong(selectRecords+`WHERE main <> '' AND main IN (%s)`, mains)
}

func (t *tx) Replace(numbers []string, entries []datasystem.Entry) error {
	err := t.queryInBatches(`DELETE FROM records WHERE number IN (%s)`, numbers, func(query string, args []any) error {
		return t.exec(query, args...)
	})
	if err != nil {
		return err
	}
	return insert(t, `INSERT INTO records VALUES %s`, entries, func(e datasystem.Entry) []any {
		return []any{
			e.Number, int64(e.Shelf), e.Company, e.Layout, e.Packed, e.Main, int64(e.ESN), int64(e.Code), e.Unlocked,
			e.Since.UnixMicro(),
		}
	})
}

func (t *tx) Scan(shelf datasystem.Shelf, company string, visit func(datasystem.Entry) error) error {
	query := selectRecords + `WHERE shelf = ? AND ? IN ('', company)`
	if shelf != datasystem.Posted {
		query += ` AND shelf > 0` // which lets the planner use the partial index
	}
	var e datasystem.Entry
	return t.each(query+` ORDER BY number, company`, []any{int64(shelf), company}, entryFields(&e), func() error {
		return visit(e)
	})
}

func (t *tx) Amendments() ([]datasystem.Amendment, error) {
	return list(t,
		`SELECT low, high, side, prefix, street, community, state, municipality_code, esn, removed FROM msag_amendments`, nil,
		func(a *datasystem.Amendment) []any {
			return []any{
				&a.Low, &a.High, &a.Side, &a.Prefix, &a.Street, &a.Community, &a.State, &a.MunicipalityCode, &a.ESN,
				&a.Removed,
			}
		})
}

func (t *tx) SetAmendments(all []datasystem.Amendment) error {
	if err := t.exec(`DELETE FROM msag_amendments`); err != nil {
		return err
	}
	return insert(t, `INSERT INTO msag_amendments VALUES %s`, all, func(a datasystem.Amendment) []any {
		return []any{
			a.Low, a.High, string(a.Side), a.Prefix, a.Street, a.Community, a.State, a.MunicipalityCode, a.ESN,
			a.Removed,
		}
	})
}

const pieceBytes = 1 << 20

// pieceWriter stores each write as a piece of a return file.
type pieceWriter struct {
	tx       *tx
	id, size int64
}

func (w *pieceWriter) Write(piece []byte) (int, error) {
	if err := w.tx.exec(`INSERT INTO return_pieces VALUES (?, ?, ?)`, w.id, w.size, piece); err != nil {
		return 0, err
	}
	w.size += int64(len(piece))
	return len(piece), nil
}

func (t *tx) AddReturn(r datasystem.Return, content func(io.Writer) error) (int64, error) {
	pieces := &pieceWriter{tx: t, id: r.ID}
	buffered := bufio.NewWriterSize(pieces, pieceBytes)
	if err := content(buffered); err != nil {
		return 0, err
	}
	if err := buffered.Flush(); err != nil {
		return 0, err
	}
	return pieces.size, t.exec(`INSERT INTO return_files VALUES (?, ?, ?, ?, ?, ?)`, r.ID, r.Company, r.Name,
		pieces.size, r.Made.UnixMicro(), r.Delivered)
}

func (t *tx) Returns(company string) ([]datasystem.Return, error) {
	return list(t, `SELECT id, company, name, size, made, delivered FROM return_files WHERE company = ? ORDER BY id`,
		[]any{company},
		func(r *datasystem.Return) []any {
			return []any{&r.ID, &r.Company, &r.Name, &r.Size, moment{&r.Made}, &r.Delivered}
		})
}

func (t *tx) CopyReturn(id int64, to io.Writer) error {
	var piece sql.RawBytes
	return t.each(`SELECT content FROM return_pieces WHERE id = ? ORDER BY start`, []any{id}, []any{&piece},
		func() error {
			_, err := to.Write(piece)
			return err
		})
}

func (t *tx) MarkDelivered(id int64) error {
	return t.exec(`UPDATE return_files SET delivered = ? WHERE id = ?`, true, id)
}

// digits scans text into a number.
type digits struct{ *nanp.Number }

func (d digits) Scan(value any) error {
	var text sql.NullString
	if err := text.Scan(value); err != nil {
		return err
	}
	return d.UnmarshalText([]byte(text.String))
}

func (t *tx) AddMisses(misses []datasystem.Miss) error {
	return insert(t, `INSERT INTO misses VALUES %s ON CONFLICT DO NOTHING`, misses, func(m datasystem.Miss) []any {
		return []any{m.Number.Digits(), m.At.UnixMicro(), m.PSAP, m.Call, m.Host}
	})
}

func (t *tx) Misses() ([]datasystem.Miss, error) {
	return list(t, `SELECT number, bid, psap, call_id, host FROM misses`, nil, func(m *datasystem.Miss) []any {
		return []any{digits{&m.Number}, moment{&m.At}, &m.PSAP, &m.Call, &m.Host}
	})
}

func (t *tx) PutInquiry(i datasystem.Inquiry) error {
	if err := t.exec(`DELETE FROM inquiries WHERE serial_number = ?`, i.Serial); err != nil {
		return err
	}
	return t.exec(`INSERT INTO inquiries VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`, i.Serial, string(i.Reason),
		i.Number.Digits(), i.PSAP,
		i.Called.UnixMicro(), i.Received.UnixMicro(), i.Comment, i.Company, i.Finding, string(i.Response), i.Action,
		i.Returned.UnixMicro())
}

func (t *tx) Inquiries() ([]datasystem.Inquiry, error) {
	const query = `SELECT serial_number, reason, number, psap, called, received, comment, company, finding, response, action, returned
		FROM inquiries ORDER BY serial_number`
	return list(t, query, nil, func(i *datasystem.Inquiry) []any {
		return []any{&i.Serial, &i.Reason, digits{&i.Number}, &i.PSAP, moment{&i.Called}, moment{&i.Received},
			&i.Comment, &i.Company, &i.Finding, &i.Response, &i.Action, moment{&i.Returned}}
	})
}
