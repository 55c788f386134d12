package calllog

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"sort"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// MaxLabels is the most switches or PSAPs that one log may name.
const MaxLabels = 10_000

// reading is the state of one Read.
type reading struct {
	settings
	options Options
	// talk is the mean length that the user gave, for a log that has none.
	talk         time.Duration
	expectsUsage bool
	log          *Log
	files        []logFile
	currentFile
	rows
	clockChanges

	labels map[string]uint16
	// spellings has each label as it was written, which spares most rows the work of finding its key.
	spellings map[string]uint16
	offsets   []writtenOffset
	// undatedRows counts the rows so far, in counts with no dates.
	undatedRows map[undatedRow]int64
	// busyHours has the first busy hour reported for each label, plus a day so that midnight is not zero.
	busyHours map[uint16]time.Duration
	// holes are the starts of rows of counts that could not be read.
	holes []int64
	// faulty counts the skipped rows that should have been data.
	faulty int
	// emptyCounts is the number of empty cells that were read as no calls.
	emptyCounts int
	// datedFromAbove counts the rows that took the date of the row above.
	datedFromAbove int
	// wrongTotals has the rows whose counts do not add up to their own total.
	wrongTotals Skipped
	// knownOrder is the order of dates that an earlier file showed.
	knownOrder dateOrder
	// What the choosers found that bears on the whole log.
	legsFollow, durationMatchesEnds, guessedFilter bool
	// hasShiftedClocks is set if every duration is h:mm:00, as a spreadsheet writes what it was given as m:ss.
	hasShiftedClocks bool
}

// logFile is one of the files of a log. firstLine is what is added to its line numbers to tell them from others'.
type logFile struct {
	path      string
	firstLine int
}

// currentFile is the state that starts afresh with each file.
type currentFile struct {
	logFile
	at layout
	// above is the start of the last row.
	above stamp
	// step is the greatest length of which an hour and every start of an interval are multiples.
	step time.Duration
	// clockValues are the different numbers in a start column that has a clockForm.
	clockValues []float64
}

// Read reads a log from a CSV, TSV or XLSX file.
func Read(path string, options Options) (*Log, error) { return ReadFiles([]string{path}, options, 0) }

// ReadFiles reads one or more files as one log. A talk time above zero says that the user has given the calls' mean
// length, so that the log need not have one.
func ReadFiles(paths []string, options Options, talk time.Duration) (*Log, error) {
	r, err := newReading(paths, options, talk)
	if err != nil {
		return nil, err
	}
	return r.read(paths)
}

func newReading(paths []string, options Options, talk time.Duration) (*reading, error) {
	name := strings.Join(paths, ", ")
	const mostNamed = 3
	if len(paths) > mostNamed {
		name = fmt.Sprintf("%s and %d more files", paths[0], len(paths)-1)
	}
	checked, err := options.check(name)
	return &reading{
		settings: checked, options: options, talk: talk,
		log:    &Log{Path: name, Skipped: noRows(), LeftOut: noRows(), severalFiles: len(paths) > 1},
		labels: map[string]uint16{}, spellings: map[string]uint16{},
		undatedRows: map[undatedRow]int64{}, busyHours: map[uint16]time.Duration{},
	}, err
}

func (r *reading) read(paths []string) (*Log, error) {
	if err := r.readFiles(paths); err != nil {
		return nil, err
	}
	r.path = r.log.Path
	if err := r.checkEnoughRows(); err != nil {
		return nil, err
	}
	r.padIdentities()
	r.placeRepeatedHours()
	sort.Sort(&r.rows)
	r.dropSums()
	r.dropStrays()
	steps := []func() error{r.checkEnoughRows, r.findClock, r.settleRollUps, r.settleRepeats, r.settleCounters}
	if !r.log.Counted {
		steps = []func() error{r.findClock, r.mergeLegs, r.settleRepeats}
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.setMeans()
	if err := r.layCalendar(); err != nil {
		return nil, err
	}
	r.log.intervals = r.intervals
	r.findCoverage()
	r.uncoverHoles()
	r.checkPlausible()
	return r.log, nil
}

// readFiles puts off a file whose dates read both ways, since another file may show their order.
func (r *reading) readFiles(paths []string) error {
	var postponed []string
	for _, path := range paths {
		err := r.readFile(path)
		var problem *OptionError
		if errors.As(err, &problem) && problem.Key == "date_order" && len(paths) > 1 {
			postponed = append(postponed, path)
		} else if err != nil {
			return err
		}
	}
	for _, path := range postponed {
		if err := r.readFile(path); err != nil {
			return err
		}
	}
	return nil
}

// checkEnoughRows refuses a log of which most rows could not be read, since the rest may be no fair sample.
func (r *reading) checkEnoughRows() error {
	l := r.log
	hasCalls := slices.ContainsFunc(r.calls, func(row Call) bool { return row.Count > 0 })
	overlong := slices.ContainsFunc(l.Skipped.Reasons, func(reason SkipReason) bool {
		return reason.Reason == string(tooLong) && reason.Rows > len(r.calls)
	})
	switch {
	case overlong && l.Columns.Duration != "":
		problem := fmt.Sprintf("column %q, read as %s, makes most calls longer than 24 hours", l.Columns.Duration,
			l.Columns.DurationAs)
		return &OptionError{l.Path, problem, "duration_unit", "its unit, such as ms"}
	case !hasCalls && l.Skipped.Rows > 0:
		return fmt.Errorf("%s: no calls could be read. Skipped rows: %s", l.Path, l.Skipped)
	case !hasCalls && l.LeftOut.Rows > 0:
		return fmt.Errorf("%s: every call was left out: %s", l.Path, l.LeftOut)
	case !hasCalls:
		return fmt.Errorf("%s: the log has no calls", l.Path)
	case r.faulty > len(r.calls):
		return fmt.Errorf("%s: most rows could not be read (%d of %d), so the rest would understate the traffic: %s. "+
			"The columns read were %s; name others with --start-column and --duration-column, or leave those rows "+
			"out with --filter", l.Path, r.faulty, r.faulty+len(r.calls), l.Skipped, l.Columns)
	}
	return nil
}

func (r *reading) open(skipped func(table.Row, string)) (*table.Reader, error) {
	options := table.Options{
		IsHeader: r.options.isHeader, IsData: r.options.isData, Wanted: "a start time and a duration, end or count",
		Sheet: r.options.Sheet, Encoding: r.options.Encoding, DecimalMark: r.mark, Skipped: skipped,
	}
	reader, err := table.Open(r.path, options)
	if errors.Is(err, table.ErrNoHeader) {
		if report := r.openBusyHourReport(options); report != nil {
			return r.acceptBusyHourReport(report)
		}
	}
	if errors.Is(err, table.ErrNoHeader) {
		err = fmt.Errorf("%w. If the columns are there under other names, set %s and one of --duration-column, "+
			"--end-column and --count-column. In a file with no header, give the columns' numbers",
			err, optionName("start_column"))
	}
	return reader, err
}

// readAgain visits the file's rows from the first, until visit returns false. A pipe cannot be read again.
func (r *reading) readAgain(visit func(table.Row) bool) (possible bool, err error) {
	if info, err := os.Stat(r.path); err != nil || !info.Mode().IsRegular() {
		return false, err
	}
	again, err := r.open(func(table.Row, string) {})
	if err != nil {
		return false, err
	}
	defer again.Close()
	for again.Next() {
		if !visit(again.Row()) {
			break
		}
	}
	return true, again.Err()
}

func (r *reading) readFile(path string) error {
	r.currentFile = currentFile{logFile: logFile{path: path}, step: time.Hour}
	if len(r.lines) > 0 {
		r.firstLine = int(r.lines[len(r.lines)-1])
	}
	// The count is kept apart until the file has been read, since a postponed file is opened twice.
	skipped := r.log.Skipped.clone()
	reader, err := r.open(func(row table.Row, reason string) {
		skipped.add(reason, r.fileName(), row.Line, row)
		if !table.IsDecoration(reason) {
			r.faulty++
		}
	})
	if err != nil {
		return err
	}
	defer reader.Close()
	if len(reader.Sample()) == 0 {
		r.log.Skipped = skipped
		return reader.Err()
	}
	if err := r.chooseLayout(reader); err != nil {
		return err
	}
	if err := r.joinLog(); err != nil {
		return err
	}
	first := len(r.calls)
	r.reserve(reader.Lines())
	for reader.Next() {
		err := r.add(reader.Row())
		if err == nil {
			continue
		}
		var reason skip
		switch {
		case errors.As(err, &reason):
			skipped.add(string(reason), r.fileName(), reader.Row().Line, reader.Row())
			if reason != totalRow && reason != rowOfTypes {
				r.faulty++
			}
		case isAmbiguous(err):
			return fmt.Errorf("%w, or set %s to point or comma", err, optionName("decimal_mark"))
		default:
			return err
		}
	}
	r.log.Skipped = skipped
	r.log.Warnings = append(r.log.Warnings, reader.Notes()...)
	if reader.Err() != nil || !r.at.counted {
		return reader.Err()
	}
	return r.finishIntervals(first)
}

// joinLog checks that the current file is of the same kind as those before it.
func (r *reading) joinLog() error {
	l := r.log
	at := &r.at
	hasDurations := at.durations != nil || at.ends != nil
	if r.options.Days > 0 && !at.undated {
		return fmt.Errorf("%s: %s is for counts with no dates, and this log has dates", r.path, optionName("days"))
	}
	if len(r.files) == 0 {
		l.Kind = at.kind
		l.Counted = at.counted
		l.Undated = at.undated
		l.IncludesSetup = at.usage
	}
	r.files = append(r.files, r.logFile)
	if at.counted != l.Counted || at.undated != l.Undated || at.usage != l.IncludesSetup ||
		hasDurations != l.HasDurations() || (at.label != nil) != (l.Columns.Label != "") {
		return fmt.Errorf("%s: it cannot be read as one log with %s: both must be calls or both counts, and have "+
			"dates, durations and labels alike", r.path, r.files[0].path)
	}
	return nil
}

// fileName is what the rows of the current file are shown with. It is empty in a log of one file.
func (r *reading) fileName() string {
	if r.log.severalFiles {
		return r.path
	}
	return ""
}

// origin gives the file name and the line of a row that has been kept.
func (r *reading) origin(i int) (file string, line int) {
	line = int(r.lines[i])
	from := r.files[sort.Search(len(r.files), func(j int) bool { return r.files[j].firstLine >= line })-1]
	if r.log.severalFiles {
		file = from.path
	}
	return file, line - from.firstLine
}

// place names a row that has been kept, for a message.
func (r *reading) place(i int) string {
	file, line := r.origin(i)
	return SkippedRow{File: file, Line: line}.Place()
}

// leaveOut accounts for a row that is dropped after its text is gone.
func (r *reading) leaveOut(account *Skipped, reason string, i int, text string) {
	file, line := r.origin(i)
	account.add(reason, file, line, shownAs(text))
}

// warn names the current file, or the whole log once all are read.
func (r *reading) warn(format string, args ...any) {
	r.log.Warnings = append(r.log.Warnings, r.path+": "+fmt.Sprintf(format, args...))
}
