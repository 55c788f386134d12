// Package draw gives random values that depend only on what they are for. Nothing here has state, so
// two engines, or two designs under comparison, draw the same value for the same call in any order.
package draw

import (
	"hash/fnv"
	"math"
)

// Key names one random value, and is the root of further keys.
type Key uint64

// Purpose tells a call's draws apart. The values are part of every seed's meaning: add to the end only.
type Purpose uint64

// What the twin draws for.
const (
	Calls Purpose = iota + 1
	Arrivals
	Sector
	Talk
	Callback
	Unsubscribed
	MissingESRD
	MissingCallback
	Patience
	Redial
	RedialDelay
	HangsUpFirst
	AnswerTime
	WrapUp
	Transfer
	TransferAfter
	TransferTalk
	Conference
	Rebid
	FixTime
	FixFailure
	FixError
	Place
	Movement
	Bursts
	Days
	Links
	Hold
	Ringback
	CallBack
	CallBackTalk
)

// Seed is the root of a run's keys.
func Seed(seed uint64) Key { return Key(0).Nth(seed) }

// Nth is the key of the nth thing under k. It is the nth output of SplitMix64 started at k.
func (k Key) Nth(n uint64) Key {
	z := uint64(k) + (n+1)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return Key(z ^ z>>31)
}

// For is the key of one purpose under k.
func (k Key) For(purpose Purpose) Key { return k.Nth(uint64(purpose)) }

// Named is the key of a named thing under k, which stays the same when its neighbours are reordered.
func (k Key) Named(name string) Key {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(name))
	return k.Nth(hash.Sum64())
}

// Uniform lies strictly between 0 and 1.
func (k Key) Uniform() float64 { return (float64(int64(k>>12)) + 0.5) / (1 << 52) }

// Below is uniform on 0 to n-1, for n under 2^32.
func (k Key) Below(n int) int { return int(uint64(k) >> 32 * uint64(n) >> 32) }

// Chance is true for the given share of keys.
func (k Key) Chance(purpose Purpose, share float64) bool {
	return share > 0 && k.For(purpose).Uniform() < share
}

// Exponential has mean 1.
func (k Key) Exponential() float64 { return minusLog(k.Uniform()) }

// Normal has mean 0 and standard deviation 1.
func (k Key) Normal() float64 { return math.Sqrt2 * math.Erfinv(2*k.Uniform()-1) }
