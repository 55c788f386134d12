package desk

import (
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/input/vocabulary"
	"github.com/e911twin/e911twin/services/datasystem"
)

var sides = map[string]datasystem.Side{
	"both": datasystem.BothSides,
	"odd":  datasystem.OddSide,
	"even": datasystem.EvenSide,
}

// ReadGuide reads a table of MSAG ranges to add and to delete. Notes say how the file was read.
func ReadGuide(path string, reading Reading) (update datasystem.GuideUpdate, notes []string, err error) {
	s, err := openSheet(path, reading, vocabulary.Streets(), "low", "high", "street", "community", "esn")
	if err != nil {
		return update, nil, err
	}
	notes, err = s.rows(func() error {
		r, err := s.guideRange()
		if err != nil {
			return err
		}
		switch table.Key(s.text("action")) {
		case "", "a", "add", "i", "insert", "c", "change":
			r.ESN, err = s.whole("esn")
			update.Add = append(update.Add, r)
		case "d", "delete":
			update.Remove = append(update.Remove, r)
		default:
			err = s.errorf("action", "%q is not add or delete", s.text("action"))
		}
		return err
	})
	return update, notes, err
}

func (s *sheet) guideRange() (r datasystem.Range, err error) {
	r = datasystem.Range{
		Side:             sides[vocabulary.Side(s.text("side"))],
		Prefix:           s.text("prefix"),
		Community:        s.text("community"),
		State:            s.text("state"),
		Street:           strings.Join([]string{s.text("street"), s.text("suffix"), s.text("post_directional")}, " "),
		MunicipalityCode: s.text("municipality_code"),
	}
	if r.Side == "" {
		return r, s.errorf("side", "%q is not odd, even or both", s.text("side"))
	}
	if r.Low, err = s.whole("low"); err != nil {
		return r, err
	}
	if r.High, err = s.whole("high"); err != nil {
		return r, err
	}
	if err := r.Check(); err != nil {
		return r, fmt.Errorf("%s: line %d: %w", s.path, s.Row().Line, err)
	}
	return r, nil
}
