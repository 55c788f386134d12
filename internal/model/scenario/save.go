package scenario

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/outfile"
)

// resize is one entry of a list, with the size that it should have.
type resize struct {
	Place
	key, value string
	// shifts has the positions of each, for a PSAP that has them in place of a value.
	shifts []Shift
}

// SaveSizes writes the file that a scenario was read from to another path, or the same, with the scenario's
// trunks, keys, positions and grade of service. Comments and layout stay, and paths still lead where they did.
// A table with new sizes is written anew beside it, if the guard allows that name and no other table has it.
// It returns the paths of those tables.
func SaveSizes(sized *File, path string, guard *outfile.Guard) (tables []string, err error) {
	from, err := absolute(sized.File)
	if err != nil {
		return nil, err
	}
	to, err := absolute(path)
	switch {
	case sized.IsReadFrom(path):
		// The path may be a link in another folder, from which the scenario's own paths would lead elsewhere.
		to = from
	case outfile.IsStream(path):
		// Nobody can say where the text will be kept, so its paths and tables start from the working directory.
		to, err = absolute("sized.yaml")
	}
	if err != nil {
		return nil, err
	}
	text, tables, err := resizedText(sized, from, to, guard)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	return tables, outfile.WriteBytes(path, text)
}

// claimTable lets a scenario that is saved in place replace the table that it read the same list from. Nobody
// chose the table's name, so any other file that has it is replaced only along with the scenario that names it.
func claimTable(guard *outfile.Guard, path, readFrom, from, to string) error {
	if from == to && outfile.SameName(path, readFrom) {
		return nil
	}
	if err := guard.Claim("--out", path); err != nil {
		return err
	}
	if _, err := os.Lstat(path); err == nil && !namesFile(to, path) {
		return fmt.Errorf("its new table would replace %s, which is not its own; move that file, or give --out "+
			"another name", path)
	}
	return nil
}

// namesFile reports whether there is a scenario at a path that itself names another file.
func namesFile(path, other string) bool {
	data, err := readLimited(path)
	if err != nil {
		return false
	}
	file, _ := Parse(path, data)
	return file != nil && slices.ContainsFunc(file.named, func(named namedFile) bool {
		return named.File == path && outfile.SameName(named.path, other)
	})
}

func resizedText(sized *File, from, to string, guard *outfile.Guard) (text []byte, written []string, err error) {
	data, err := readLimited(from)
	if err != nil {
		return nil, nil, err
	}
	old, problems := Parse(from, data)
	if err := problems.Err(); err != nil {
		return nil, nil, err
	}
	decoded, _, _ := table.DecodeText(data)
	e := newEditor(string(decoded), old.entry)
	was := old.sizes()
	now := sized.sizes()
	tables := map[string]string{}
	for _, list := range sizedLists {
		switch {
		case len(was[list]) != len(now[list]):
			return nil, nil, fmt.Errorf("%s has changed since it was read", from)
		case slices.EqualFunc(was[list], now[list], resize.equal):
		case was[list][0].entry == nil:
			tables[list] = strings.TrimSuffix(to, filepath.Ext(to)) + "-" + list + ".csv"
			if err := claimTable(guard, tables[list], was[list][0].File, from, to); err != nil {
				return nil, nil, err
			}
			e.set(old.entry, list, strconv.Quote(filepath.Base(tables[list])))
		case was[list][0].File != from:
			e.adopt(list, was[list], now[list])
		default:
			e.resize(was[list], now[list])
		}
	}
	for _, named := range old.named {
		if named.File != from || filepath.Dir(from) == filepath.Dir(to) || tables[named.key] != "" {
			continue
		}
		moved := strconv.Quote(relative(named.path, filepath.Dir(to)))
		switch written := cmp.Or(named.item, named.entry.get(named.key)); {
		case filepath.IsAbs(written.text):
		case named.item != nil:
			e.setItem(named.entry, named.key, named.item, moved)
		default:
			e.set(named.entry, named.key, moved)
		}
	}
	if target := sized.GradeOfService; target != nil && (old.GradeOfService == nil || *old.GradeOfService != *target) {
		e.set(old.entry, "grade_of_service", strconv.FormatFloat(float64(*target), 'f', -1, 64))
	}
	for _, list := range sizedLists {
		if tables[list] == "" {
			continue
		}
		if err := resizeTable(list, was[list], now[list], tables[list]); err != nil {
			return nil, nil, err
		}
		written = append(written, tables[list])
	}
	text = []byte(e.text())
	return text, written, readsBack(text, to, old, sized)
}

var sizedLists = []string{"psaps", "esrk_pools", "trunk_groups"}

func (f *File) sizes() map[string][]resize {
	lists := map[string][]resize{}
	for _, psap := range f.PSAPs {
		entry := resize{Place: psap.Place, key: "shifts", shifts: psap.Shifts}
		if len(psap.Shifts) == 0 {
			entry.key = "positions"
		}
		if psap.Positions != nil {
			entry.value = strconv.Itoa(*psap.Positions)
		}
		lists["psaps"] = append(lists["psaps"], entry)
	}
	for _, pool := range f.ESRKPools {
		lists["esrk_pools"] = append(lists["esrk_pools"], resize{
			Place: pool.Place,
			key:   "keys",
			value: strconv.Itoa(pool.Keys),
		})
	}
	for _, group := range f.TrunkGroups {
		lists["trunk_groups"] = append(lists["trunk_groups"], resize{
			Place: group.Place,
			key:   "trunks",
			value: strconv.Itoa(group.Trunks),
		})
	}
	return lists
}

func (r resize) equal(other resize) bool { return r.text() == other.text() }

// text is the size as YAML on one line.
func (r resize) text() string {
	if r.key != "shifts" {
		return r.value
	}
	var shifts []string
	for _, shift := range r.shifts {
		shifts = append(shifts, fmt.Sprintf("{from: %q, positions: %d}", shift.From, shift.Positions))
	}
	return "[" + strings.Join(shifts, ", ") + "]"
}

// readsBack makes sure that the edits changed the sizes and nothing else.
func readsBack(text []byte, path string, old, sized *File) error {
	read, problems := Parse(path, text)
	if problems.Err() == nil {
		want := *old
		want.PSAPs = sized.PSAPs
		want.ESRKPools = sized.ESRKPools
		want.TrunkGroups = sized.TrunkGroups
		want.GradeOfService = sized.GradeOfService
		want.Name = read.Name
		wanted, _ := json.Marshal(want)
		if got, err := json.Marshal(read); err == nil && bytes.Equal(got, wanted) {
			return nil
		}
	}
	return fmt.Errorf("%s shares a size or a path with other keys, by an alias or a merge, in a way that cannot be "+
		"edited; write those values out", old.File)
}

// absolute resolves links in the working directory, so that a relative path between two results is valid.
func absolute(path string) (string, error) {
	folder, err := filepath.Abs(".")
	if err == nil {
		folder, err = filepath.EvalSymlinks(folder)
	}
	if filepath.IsAbs(path) {
		return filepath.Clean(path), nil
	}
	return filepath.Join(folder, path), err
}

func relative(path, folder string) string {
	if way, err := filepath.Rel(folder, path); err == nil {
		path = way
	}
	return filepath.ToSlash(path)
}
