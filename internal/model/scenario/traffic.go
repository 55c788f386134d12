package scenario

// Callers is the behaviour of callers and handsets. What is left out does not happen.
type Callers struct {
	Place
	Patience        *Time    `key:"patience" doc:"How long a caller listens to ringing before hanging up. Default: for ever."`
	Redial          *Redial  `key:"redial" doc:"What blocked callers do."`
	Unsubscribed    Share    `key:"unsubscribed" doc:"The share of handsets whose callback number cannot be dialled."`
	MissingESRD     Share    `key:"missing_esrd" doc:"The share of calls sent with no ESRD, an ANI failure."`
	MissingCallback Share    `key:"missing_callback" doc:"The share of calls sent with no callback number."`
	Moving          Share    `key:"moving" doc:"The share of callers who are travelling."`
	SpeedKMH        *float64 `key:"speed_kmh" range:"0,1000" doc:"Their speed. Default: 60."`
}

// Redial is what a blocked caller does.
type Redial struct {
	Place
	Share *Share `key:"share" doc:"The share who dial again, after each busy signal. Default: 85%."`
	After *Time  `key:"after" doc:"The pause before they do. Default: 10s."`
	Limit *int   `key:"limit" range:"1,250" doc:"The most redials by one caller. Default: 5."`
}

// Traffic is one source of calls on a switch, spread over its sectors.
type Traffic struct {
	Place
	Switch        ID        `key:"switch" doc:"Where the calls start. Default: on every switch that serves the psaps, by weight."`
	PSAPs         []ID      `key:"psaps" json:",omitzero" doc:"The PSAPs that the calls are for. Default: all that the switch serves."`
	CallsPerHour  *float64  `key:"calls_per_hour" range:"0,1e7" doc:"The rate of Poisson arrivals."`
	Talk          *Time     `key:"talk" doc:"The time from answer to hang-up. With a log, it is for counts or starts that have none."`
	IncludesSetup bool      `key:"includes_setup" json:",omitzero" doc:"The times are measured trunk usage, so set-up and ringing are not added to them."`
	Profile       []float64 `key:"profile" range:"0,1000" doc:"24 factors on calls_per_hour, one for each clock hour from midnight."`
	Growth        *float64  `key:"growth" range:"0.001,1000" doc:"A factor on the number of calls, such as 1.2 for 20% more. A log needs resample to grow."`
	Share         *Share    `key:"share" json:",omitzero" doc:"The part of these calls to offer, where another entry gives the rest. A log needs resample. Default: all."`
	Burst         *Burst    `key:"burst" doc:"Makes each arrival an incident that many callers report from one sector."`
	Resample      bool      `key:"resample" doc:"Draws the log's whole days at random, for as long as the run lasts."`
	Log           Paths     `key:"log" doc:"A log of calls, counts or trunk usage to replay, in place of calls_per_hour. A list of files is read as one log."`
	Where         string    `key:"where" doc:"Takes only the log's calls with this switch, PSAP or trunk group name."`
	LogOptions
}

// LogOptions override what the log reader finds for itself. They mirror the flags of the traffic command.
type LogOptions struct {
	StartColumn    string `key:"start_column" doc:"The log's column for the start of a call, by name or number."`
	DateColumn     string `key:"date_column" doc:"Its column for the date, if that stands apart."`
	EndColumn      string `key:"end_column" doc:"Its column for the end of a call."`
	DurationColumn string `key:"duration_column" doc:"Its column for the duration or usage, a sum such as Ring+Talk, or none."`
	CountColumn    string `key:"count_column" doc:"Its column for the calls offered, a sum such as Answered+Abandoned, or none."`
	LabelColumn    string `key:"label_column" doc:"Its column for the switch or PSAP, or none."`
	DurationUnit   string `key:"duration_unit" doc:"The unit of plain numbers in the duration column."`
	DateOrder      string `key:"date_order" doc:"mdy, dmy or ymd."`
	Timezone       string `key:"timezone" doc:"The zone of the network's clocks, such as America/Toronto."`
	From           string `key:"from" doc:"The first day to keep, as 2020-09-01."`
	To             string `key:"to" doc:"The last day to keep."`
	Sheet          string `key:"sheet" doc:"The worksheet."`
	Encoding       string `key:"encoding" doc:"The code page of a text file."`
	DecimalMark    string `key:"decimal_mark" doc:"A point or a comma."`
	Days           int    `key:"days" range:"0,100000" doc:"The days over which undated counts were summed."`

	OverflowColumn string `key:"overflow_column" json:",omitzero" doc:"Its column for the calls that found no trunk, or none."`
	IDColumn       string `key:"id_column" json:",omitzero" doc:"Its column for the id that the legs of a call share, or none."`
	DurationIs     string `key:"duration_is" json:",omitzero" doc:"mean or total: what the duration in a row of counts is."`
	ClockFormat    string `key:"clock_format" json:",omitzero" doc:"How a plain number gives the time of day, such as hhmm or hhmmss."`
	Filter         string `key:"filter" json:",omitzero" doc:"Conditions that a row must meet, such as Direction=IN; Duration>0. With none, outbound and administrative calls count too."`
	Legs           string `key:"legs" json:",omitzero" doc:"overlap or follow: how the legs of a call lie if they have one start."`
	Repeats        string `key:"repeats" json:",omitzero" doc:"add, first or last: what to do with rows that were entered twice."`
	CountIs        string `key:"count_is" json:",omitzero" doc:"interval or cumulative: whether a count is of its own interval, or a running total."`
}

// Burst is an incident with many callers.
type Burst struct {
	Place
	Callers int     `key:"callers,required" range:"1,100000" doc:"How many report it."`
	Over    Span    `key:"over,required" doc:"The time over which they dial, at random."`
	At      *Span   `key:"at" doc:"When a single incident happens. Without it, calls_per_hour is the rate of incidents."`
	Sector  *Number `key:"sector" doc:"The ESRD that they call from. Default: one of the switch's, drawn for each incident."`
}

// Call is one scripted call.
type Call struct {
	Place
	At       Span      `key:"at,required" doc:"When it is dialled, from the start of the run."`
	Sector   Number    `key:"sector,required" doc:"The ESRD of the sector, or the number of the line, that it comes from."`
	Talk     Span      `key:"talk,required" doc:"The time from answer to hang-up."`
	Callback *Number   `key:"callback" doc:"The caller's number. Default: one is made up."`
	Handset  Handset   `key:"handset" doc:"What is wrong with the digits sent, if anything."`
	Patience *Span     `key:"patience" doc:"How long this caller listens to ringing."`
	SpeedKMH *float64  `key:"speed_kmh" range:"0,1000" doc:"How fast this caller travels."`
	HangsUp  *Party    `key:"hangs_up" doc:"Who ends the call. Default: either."`
	Rebid    *Rebid    `key:"rebid" doc:"In place of the first PSAP's habit."`
	Transfer *Transfer `key:"transfer" doc:"In place of the first PSAP's transfers."`
	Ringback *Span     `key:"ringback" json:",omitzero" doc:"The time from answer until the call taker uses ringback. A line that is off-hook gets the receiver-off-hook tone."`
}

// Condition is an expectation as written, such as "blocking < 0.001".
type Condition struct {
	Place
	Text string
}

// UnmarshalText keeps the words for the package that judges them.
func (c *Condition) UnmarshalText(text []byte) error {
	c.Text = string(text)
	return nil
}
