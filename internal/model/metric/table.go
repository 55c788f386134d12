package metric

// The denominators.
var (
	Offered    = &Denominator{"all calls", func(c *Counts) uint64 { return c.Offered }}
	Delivered  = &Denominator{"calls that rang", func(c *Counts) uint64 { return c.Delivered }}
	Answerable = &Denominator{"answerable calls", func(c *Counts) uint64 { return c.Answerable }}

	Phase2Capable = &Denominator{"WL2 calls that rang", func(c *Counts) uint64 { return c.Phase2Capable }}
	Judged        = &Denominator{"judged calls", func(c *Counts) uint64 { return c.Judged }}

	locatable = &Denominator{"calls that could have a position", func(c *Counts) uint64 {
		return c.RoutedByLocation + c.FellBack
	}}
)

// Table has every metric. Reports list them in this order.
var Table = []Metric{
	{
		Key: GradeOfService, Kind: Grade, Label: "grade of service",
		Meaning: "end-to-end blocking in the worst hour",
	},
	{
		Key: GroupGradeOfService, Kind: Grade, Label: "grade of service of each group",
		Meaning: "each trunk group's and ESRK pool's own blocking in its worst hour",
	},
	{
		Key: Answered, Kind: Share, Label: "answered", Of: Offered, Direction: HigherIsBetter,
		Meaning: "were answered by a call taker",
		Count:   func(c *Counts) uint64 { return c.Answered },
	},
	{
		Key: Blocking, Kind: Share, Label: "blocked", Of: Offered,
		Meaning: "heard busy, from the switch or from a tandem",
		Count:   func(c *Counts) uint64 { return c.Blocked },
	},
	{
		Key: Abandoned, Kind: Share, Label: "abandoned", Of: Offered,
		Meaning: "hung up while ringing, or while waiting to be routed by location",
		Count:   func(c *Counts) uint64 { return c.Abandoned },
	},
	{
		Key: Dropped, Kind: Share, Label: "dropped", Of: Offered,
		Meaning: "were ended by a fault before they were answered",
		Count:   func(c *Counts) uint64 { return c.Dropped },
	},
	{
		Key: CutOff, Kind: Share, Label: "cut off after answer", Of: Offered,
		Meaning: "were ended by a fault after they were answered",
		Count:   func(c *Counts) uint64 { return c.CutOff },
	},
	{
		Key: Lost, Kind: Share, Label: "lost", Of: Offered,
		Meaning: "were blocked, dropped or cut off",
		Count:   func(c *Counts) uint64 { return c.Blocked + c.Dropped + c.CutOff },
	},
	{
		Key: Unanswered, Kind: Share, Label: "not answered", Of: Offered,
		Meaning: "were blocked, abandoned or dropped",
		Count:   func(c *Counts) uint64 { return c.Offered - c.Answered },
	},
	{
		Key: Within15s, Kind: Share, Label: "within 15 s", Of: Answerable, Direction: HigherIsBetter,
		Meaning: "were answered within 15 s of ringing. A caller who hung up counts as not answered",
		Count:   func(c *Counts) uint64 { return c.Within15s },
	},
	{
		Key: Within20s, Kind: Share, Label: "within 20 s", Of: Answerable, Direction: HigherIsBetter,
		Meaning: "were answered within 20 s of ringing",
		Count:   func(c *Counts) uint64 { return c.Within20s },
	},
	{
		Key: Overflowed, Kind: Share, Label: "overflowed", Of: Offered,
		Meaning: "were carried on a switch's later route",
		Count:   func(c *Counts) uint64 { return c.Overflowed },
	},
	{
		Key: DefaultRouted, Kind: Share, Label: "default routed", Of: Offered,
		Meaning: "went by their trunk group's default ESN",
		Count:   func(c *Counts) uint64 { return c.DefaultRouted },
	},
	{
		Key: AlternateRouted, Kind: Share, Label: "sent to an alternate", Of: Offered,
		Meaning: "went to their PSAP's alternate",
		Count:   func(c *Counts) uint64 { return c.AlternateRouted },
	},
	{
		Key: Misroutes, Kind: Share, Label: "misrouted", Of: Offered,
		Meaning: "were routed to a PSAP that is not their sector's. An alternate is no misroute, " +
			"nor is a call routed by location",
		Count: func(c *Counts) uint64 { return c.Misrouted },
	},
	{
		Key: WrongJurisdiction, Kind: Share, Label: "wrong jurisdiction", Of: Judged, Candidates: Judged,
		Meaning: "rang at one PSAP while the caller was in another's area. It needs `boundaries`",
		Count:   func(c *Counts) uint64 { return c.WrongJurisdiction },
	},
	{
		Key: RoutedByLocation, Kind: Share, Label: "routed by location", Of: Offered, Direction: HigherIsBetter,
		Meaning: "were routed to the PSAP that an ECRF gave for their position",
		Count:   func(c *Counts) uint64 { return c.RoutedByLocation },
	},
	{
		Key: FellBack, Kind: Share, Label: "fell back", Of: Offered, Candidates: locatable,
		Meaning: "could have been routed by location, but went by their sector or the default route",
		Count:   func(c *Counts) uint64 { return c.FellBack },
	},
	{
		Key: Transferred, Kind: Share, Label: "transferred", Of: Offered, Direction: Neutral,
		Meaning: "were answered by a second PSAP",
		Count:   func(c *Counts) uint64 { return c.Transferred },
	},
	{
		Key: Phase1, Kind: Share, Label: "Phase I", Of: Delivered, Direction: HigherIsBetter, NeedsALI: true,
		Meaning: "showed their cell site",
		Fields:  []string{"phase1"},
		Count:   func(c *Counts) uint64 { return c.Phase1 },
	},
	{
		Key: Phase2, Kind: Share, Label: "Phase II", Of: Phase2Capable, Direction: HigherIsBetter, NeedsALI: true,
		Meaning: "showed the caller's position",
		Fields:  []string{"phase2", "location_errors"},
		Count:   func(c *Counts) uint64 { return c.Phase2 },
	},
	{
		Key: NoRecord, Kind: Share, Label: "no record", Of: Offered, NeedsALI: true,
		Meaning: "had the no-record display",
		Fields:  []string{"no_record"},
		Count:   func(c *Counts) uint64 { return c.NoRecord },
	},
	{
		Key: LateDisplays, Kind: Share, Label: "late display", Of: Delivered, NeedsALI: true,
		Meaning: "got ALI only on a repeated bid",
		Fields:  []string{"late_display", "caught_late_display"},
		Count:   func(c *Counts) uint64 { return c.LateDisplay },
	},
	{
		Key: NoDisplay, Kind: Share, Label: "no display", Of: Delivered, NeedsALI: true,
		Meaning: "got no ALI, though they stayed long enough",
		Fields:  []string{"no_display", "caught_no_display"},
		Count:   func(c *Counts) uint64 { return c.NoDisplay },
	},
	{
		Key: WrongDisplays, Kind: Share, Label: "wrong display", Of: Delivered, NeedsALI: true,
		Meaning: "were shown with another site's record, or with another caller's number",
		Fields:  []string{"wrong_display"},
		Count:   func(c *Counts) uint64 { return c.WrongDisplay },
	},
	{
		Key: Degraded, Kind: Share, Label: "degraded", Of: Offered, NeedsALI: true,
		Meaning: "reached a PSAP and were not cut off, but were default routed or misrouted, " +
			"fell back because of a failure, were sent to the wrong PSAP by an ECRF with other areas, " +
			"had a failed transfer, " +
			"or had a display that was late, missing, wrong or an error",
		Fields: []string{"degraded"},
		Count:  func(c *Counts) uint64 { return c.Degraded },
	},
	{
		Key: Callbacks, Kind: Share, Label: "due a callback", Of: Offered, Direction: Neutral,
		Meaning: "were abandoned, dropped or cut off at a PSAP that then set out to call back",
		Count:   func(c *Counts) uint64 { return c.Callbacks },
	},
	{
		Key: CallbacksFailed, Kind: Share, Label: "callback failed", Of: Offered,
		Meaning: "were due a callback that did not reach the caller",
		Count:   func(c *Counts) uint64 { return c.CallbacksFailed },
	},
	{
		Key: RingDelay, Kind: Delay, Label: "dial to ring",
		Meaning: "from dialling to ringing at the first PSAP",
	},
	{
		Key: AnswerTime, Kind: Delay, Label: "ring to answer",
		Meaning: "from ringing at the first PSAP to its answer",
	},
	{
		Key: DisplayDelay, Kind: Delay, Label: "dial to display", NeedsALI: true,
		Meaning: "from dialling to the cell site on the screen",
		Fields:  []string{"dial_to_display"},
	},
	{
		Key: Phase2Delay, Kind: Delay, Label: "dial to Phase II", NeedsALI: true,
		Meaning: "from dialling to the caller's position on the screen",
		Fields:  []string{"dial_to_phase2"},
	},
	{
		Key: DetectionTime, Kind: DrillTime, Label: "detection time",
		Meaning: "until an ALI host found the failure",
	},
	{
		Key: FailoverTime, Kind: DrillTime, Label: "failover time",
		Meaning: "until a host took over. If none did, and the same host answered again at the fault's end, " +
			"it is the fault's length",
	},
	{
		Key: RecoveryTime, Kind: DrillTime, Label: "recovery time",
		Meaning: "from the fault's end until all that was missed was heard again",
	},
	{
		Key: TwoActiveTime, Kind: DrillTime, Label: "time with two active hosts",
		Meaning: "the total time in the window with two active ALI hosts",
	},
}
