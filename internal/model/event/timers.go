package event

import (
	"math/bits"

	"github.com/e911twin/e911twin/internal/model/clock"
)

// A TimerID is a serial number above an entry's index.
const (
	indexBits = 24
	indexMask = 1<<indexBits - 1
)

// The wheel reads a time as eleven digits of six bits, and has a bucket for each value of each.
const (
	digitBits = 6
	digits    = 1 << digitBits
	levels    = 11
	buckets   = levels * digits
)

// link is a node of a bucket's circular list, which is in the order of setting. links[:buckets] are the lists' heads,
// and links[buckets+i] belongs to entries[i]. Indexes are cheaper here than pointers, because the garbage collector
// checks every write of a pointer.
type link struct{ next, previous uint32 }

type timerEntry struct {
	due clock.Time
	// id changes when the timer fires or is cancelled, which makes every old handle to it invalid.
	id    TimerID
	timer Timer
}

// timerWheel sets and cancels a timer in constant time, however many there are; most are cancelled. A timer
// waits at the level of the highest digit in which it differs from the time reached, in the bucket for its
// value of that digit (Varghese and Lauck's hierarchical timing wheel).
type timerWheel struct {
	links   []link
	entries []timerEntry
	// free starts a chain of unused links, or is zero.
	free    uint32
	reached uint64
	// occupied has a bit for each bucket that has timers, by level. It is padded to 16 words so that the compiler can
	// drop the bounds check.
	occupied [16]uint64
}

func newTimerWheel() timerWheel {
	w := timerWheel{links: make([]link, buckets, buckets+8)}
	for bucket := range uint32(buckets) {
		w.links[bucket] = link{bucket, bucket}
	}
	return w
}

// place maps times to unsigned numbers in the same order, the negative times of a warm-up included.
func place(t clock.Time) uint64 { return uint64(t) ^ 1<<63 }

// bucketFor puts an overdue timer with those due at the time reached.
func (w *timerWheel) bucketFor(due clock.Time) uint32 {
	at := max(place(due), w.reached)
	level := uint32(uint8(bits.Len64(at^w.reached|1)-1) / digitBits)
	return level*digits + uint32(at>>(level*digitBits%64))%digits
}

func (w *timerWheel) insert(i, bucket uint32) {
	links := w.links
	last := links[bucket].previous
	links[i] = link{bucket, last}
	links[last].next = i
	links[bucket].previous = i
	w.occupied[bucket/digits%16] |= 1 << (bucket % digits)
}

func (w *timerWheel) set(due clock.Time, timer Timer) TimerID {
	i := w.free
	if i == 0 {
		w.free = uint32(len(w.links))
		w.links = append(w.links, link{})
		w.entries = append(w.entries, timerEntry{id: TimerID(w.free)})
		return w.set(due, timer)
	}
	e := &w.entries[i-buckets]
	w.free = w.links[i].next
	e.due = due
	e.timer = timer
	w.insert(i, w.bucketFor(due))
	return e.id
}

func (w *timerWheel) cancel(id TimerID) {
	i := uint32(id & indexMask)
	links := w.links
	e := &w.entries[i-buckets]
	if e.id != id {
		return
	}
	e.id += 1 << indexBits
	next := links[i].next
	previous := links[i].previous
	links[previous].next = next
	links[next].previous = previous
	links[i].next = w.free
	w.free = i
	// If the neighbours are one link, it is the list's head, and the bucket is now empty.
	var emptied uint64
	if next == previous {
		emptied = 1
	}
	w.occupied[next/digits%16] &^= emptied << (next % digits)
}

// firstBucket is the one with the earliest timer, if there is any.
func (w *timerWheel) firstBucket() (bucket uint32, found bool) {
	level := uint32(0)
	// Few timers are within a quarter of a second of the last.
	if w.occupied[0]|w.occupied[1]|w.occupied[2] == 0 {
		level = 3
	}
	for ; level < levels; level++ {
		if occupied := w.occupied[level]; occupied != 0 {
			return level*digits + uint32(bits.TrailingZeros64(occupied)), true
		}
	}
	return 0, false
}

// earliestIn finds a bucket's earliest timer, and counts the comparisons that this took.
func (w *timerWheel) earliestIn(bucket uint32) (earliest *timerEntry, compared int) {
	first := w.links[bucket].next
	due := w.entries[first-buckets].due
	// The timers in a bucket of the lowest level are all due together.
	for i := w.links[first].next; i >= buckets && bucket >= digits; i = w.links[i].next {
		// A mask replaces a branch that the processor could not predict.
		lead := w.entries[i-buckets].due - due
		earlier := lead >> 63
		due += lead & earlier
		first = first ^ (first^i)&uint32(earlier)
		compared++
	}
	return &w.entries[first-buckets], compared
}

// mostCompared is the number of comparisons up to which searching a bucket again costs less than cascading it.
const mostCompared = 3

// turn removes and returns the earliest timer, or returns nil if none is due by until.
func (w *timerWheel) turn(until clock.Time) (due *timerEntry) {
	bucket, found := w.firstBucket()
	if shift := bucket / digits * digitBits % 64; !found ||
		(w.reached>>shift&^(digits-1)|uint64(bucket%digits))<<shift > place(until) {
		return nil
	}
	earliest, compared := w.earliestIn(bucket)
	if earliest.due <= until {
		due, until = earliest, earliest.due
		w.cancel(due.id)
	}
	if compared > mostCompared {
		w.reached = max(w.reached, place(until))
		w.cascade(bucket)
	}
	return due
}

// cascade moves the timers of a bucket that the wheel has reached to the levels below, so that each timer is examined
// at most once on each level.
func (w *timerWheel) cascade(bucket uint32) {
	i := w.links[bucket].next
	w.links[bucket] = link{bucket, bucket}
	w.occupied[bucket/digits] &^= 1 << (bucket % digits)
	for i != bucket {
		next := w.links[i].next
		w.insert(i, w.bucketFor(w.entries[i-buckets].due))
		i = next
	}
}
