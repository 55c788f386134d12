package sizing

import "slices"

// advanceAll advances every search, and reopens those whose evidence a neighbour's new size has outdated.
func (s *sizer) advanceAll() {
	for _, q := range s.searches {
		if sizes := q.spillSizes(); !slices.Equal(sizes, q.sizesSpilling) {
			q.sizesSpilling = sizes
			q.restart(s.Target)
			if !s.fromLog && !q.takesOnlyOverflow() {
				q.runs = nil
			}
		}
		s.advance(q)
	}
	for _, q := range s.searches {
		if s.wasShielded(q) {
			q.runs = nil
			q.settled = false
			s.advance(q)
		}
	}
}

func (q *search) spillSizes() (sizes []int) {
	for _, spill := range q.routes[0].spills {
		sizes = append(sizes, spill.trunks)
	}
	return sizes
}

// wasShielded reports whether a search's runs had fewer trunks than there now are on a route that shares much of its
// traffic. That route then turned away calls that it now lets through.
func (s *sizer) wasShielded(q *search) bool {
	const muchOfIt = 0.25
	r := q.routes[0]
	if q.runs == nil || q.takesOnlyOverflow() {
		return false
	}
	for _, other := range s.routes {
		if other.search == q || other.trunks <= q.runs[0].trunks[other] || other.takesOnlyOverflow() ||
			other.owner == r.owner || !slices.ContainsFunc(other.cases, r.hasCase) {
			continue
		}
		var shared, all float64
		for _, f := range r.flows {
			all += f.load.CallsPerDay()
			if slices.Contains(other.flows, f) {
				shared += f.load.CallsPerDay()
			}
		}
		if shared >= muchOfIt*all {
			return true
		}
	}
	return false
}

func (r *route) hasCase(c *failure) bool { return slices.Contains(r.cases, c) }
