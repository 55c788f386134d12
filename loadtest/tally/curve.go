package tally

// Curve is the blocking that one stream of calls would meet on every number of trunks.
type Curve struct {
	// Offered has the first attempts, none of them blocked.
	Offered Series
	// Points has what changes on each number of trunks, up to the first on which no call is blocked.
	Points []Point
	// HeldSeconds is how long the calls held a trunk, or would have, and TalkSeconds is their talk time.
	HeldSeconds, TalkSeconds float64

	// ranks counts the open batch's calls by how many trunks they found busy in a hunt from the lowest.
	ranks []uint64
}

// Point is the part of a Series that depends on the number of trunks.
type Point struct{ X, XX, XN, Hit float64 }

// At is calls blocked over calls offered.
func (c *Curve) At(trunks int) *Series {
	series := c.Offered
	if trunks < len(c.Points) {
		point := c.Points[trunks]
		series.X = point.X
		series.XX = point.XX
		series.XN = point.XN
		series.Hit = point.Hit
	}
	return &series
}

func (c *Curve) add(rank int, held, talk float64) {
	c.ranks = atLeast(c.ranks, rank+1)
	c.ranks[rank]++
	c.HeldSeconds += held
	c.TalkSeconds += talk
}

func (c *Curve) close() {
	var open batch
	for _, count := range c.ranks {
		open.n += count
	}
	c.Points = atLeast(c.Points, len(c.ranks))
	offered := float64(open.n)
	blocked := float64(open.n)
	for trunks, count := range c.ranks {
		c.Points[trunks].merge(Point{blocked, blocked * blocked, blocked * offered, 1})
		blocked -= float64(count)
	}
	c.Offered.close(&open)
	c.ranks = c.ranks[:0]
}

func (c *Curve) merge(o *Curve) {
	c.Offered.merge(&o.Offered)
	c.Points = atLeast(c.Points, len(o.Points))
	for trunks, point := range o.Points {
		c.Points[trunks].merge(point)
	}
	c.HeldSeconds += o.HeldSeconds
	c.TalkSeconds += o.TalkSeconds
}

func (p *Point) merge(o Point) { *p = Point{p.X + o.X, p.XX + o.XX, p.XN + o.XN, p.Hit + o.Hit} }

// atLeast lengthens a list with zeros.
func atLeast[T any](list []T, length int) []T {
	if len(list) >= length {
		return list
	}
	return append(list, make([]T, length-len(list))...)
}
