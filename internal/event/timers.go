package event

import "github.com/e911twin/e911twin/internal/clock"

// A TimerID is a serial number above a slot's index, so it also orders timers that are due together.
const (
	slotBits = 24
	slotMask = 1<<slotBits - 1
)

type timerEntry struct {
	due clock.Time
	id  TimerID
}

func (e timerEntry) before(other timerEntry) bool {
	return e.due < other.due || e.due == other.due && e.id < other.id
}

type timerSlot struct {
	timer Timer
	id    TimerID
	place int
}

// timerHeap is a binary heap with removal. container/heap would allocate for every timer.
type timerHeap struct {
	order  []timerEntry
	slots  []timerSlot
	free   []int32
	serial uint64
}

func (h *timerHeap) push(due clock.Time, timer Timer) TimerID {
	var slot int
	if last := len(h.free) - 1; last >= 0 {
		slot, h.free = int(h.free[last]), h.free[:last]
	} else {
		slot, h.slots = len(h.slots), append(h.slots, timerSlot{})
	}
	h.serial++
	id := TimerID(h.serial<<slotBits | uint64(slot))
	h.slots[slot].timer, h.slots[slot].id = timer, id
	h.order = append(h.order, timerEntry{})
	h.rise(len(h.order)-1, timerEntry{due, id})
	return id
}

func (h *timerHeap) pop() Timer {
	id := h.order[0].id
	h.remove(id)
	return h.slots[id&slotMask].timer
}

func (h *timerHeap) remove(id TimerID) {
	slot := &h.slots[id&slotMask]
	if slot.id != id {
		return
	}
	slot.id = 0
	h.free = append(h.free, int32(id&slotMask))
	last := len(h.order) - 1
	moved := h.order[last]
	h.order = h.order[:last]
	hole := slot.place
	if hole == last {
		return
	}
	// The last entry nearly always belongs near the bottom, so sink the hole first and compare on the way up.
	for child := 2*hole + 1; child < last; child = 2*hole + 1 {
		if child+1 < last && h.order[child+1].before(h.order[child]) {
			child++
		}
		h.put(hole, h.order[child])
		hole = child
	}
	h.rise(hole, moved)
}

func (h *timerHeap) rise(hole int, entry timerEntry) {
	for hole > 0 {
		parent := (hole - 1) / 2
		if !entry.before(h.order[parent]) {
			break
		}
		h.put(hole, h.order[parent])
		hole = parent
	}
	h.put(hole, entry)
}

func (h *timerHeap) put(place int, entry timerEntry) {
	h.order[place] = entry
	h.slots[entry.id&slotMask].place = place
}
