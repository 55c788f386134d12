package tally

import (
	"math"

	"github.com/e911twin/e911twin/internal/model/clock"
)

// lowestHunt is a group without end that is hunted from its lowest trunk. Its first n trunks carry exactly the
// calls that a group of n would, so one pass over the calls gives the blocking for every n.
type lowestHunt struct {
	// idleAt is a tree: the leaves say when each trunk is idle, and each node has the earliest below it.
	idleAt []clock.Time
}

// take gives a call the lowest idle trunk. Calls must come in order of time.
func (h *lowestHunt) take(from, until clock.Time) (trunk int) {
	if len(h.idleAt) == 0 || h.idleAt[1] > from {
		h.double()
	}
	tree := h.idleAt
	node := 1
	for node < len(tree)/2 {
		node *= 2
		node += int(one(tree[node] > from))
	}
	trunk = node - len(tree)/2
	tree[node] = until
	for ; node > 1; node /= 2 {
		tree[node/2] = min(tree[node], tree[node^1])
	}
	return trunk
}

func (h *lowestHunt) double() {
	leaves := h.idleAt[len(h.idleAt)/2:]
	tree := make([]clock.Time, max(2, 2*len(h.idleAt)))
	half := len(tree) / 2
	for i := half + copy(tree[half:], leaves); i < len(tree); i++ {
		tree[i] = math.MinInt64
	}
	for node := half - 1; node > 0; node-- {
		tree[node] = min(tree[2*node], tree[2*node+1])
	}
	h.idleAt = tree
}
