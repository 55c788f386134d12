package erlang

import (
	"errors"
	"fmt"
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// byChain solves the birth-death chain, and follows one arrival through it in small steps of time.
func byChain(q Queue, within time.Duration) (s Service) {
	const room, steps = 400, 4000
	n := float64(q.Positions)
	theta := 0.0
	if q.Patience > 0 {
		theta = q.Talk.Seconds() / q.Patience.Seconds()
	}
	p := []float64{1}
	all := 1.0
	for k := 1.0; k < n+room; k++ {
		p = append(p, p[len(p)-1]*q.Traffic/(min(k, n)+max(0, k-n)*theta))
		all += p[len(p)-1]
	}
	ahead := p[q.Positions:]
	var answered, wait, waitOfAnswered = 1.0, 0.0, 0.0
	for j := range ahead {
		ahead[j] /= all
		leaving := n + float64(j+1)*theta
		answered = answered * (leaving - theta) / leaving
		wait += 1 / leaving
		s.WaitProbability += ahead[j]
		s.Abandoned += ahead[j] * (1 - answered)
		s.MeanWaitSeconds += ahead[j] * float64(j) / q.Traffic * q.Talk.Seconds()
		waitOfAnswered += ahead[j] * answered * wait
	}
	s.MeanAnswerSeconds = waitOfAnswered / (1 - s.Abandoned) * q.Talk.Seconds()
	s.Level = 1 - s.WaitProbability
	for range steps {
		dt := within.Seconds() / q.Talk.Seconds() / steps
		s.Level += ahead[0] * n * dt
		for j := range room - 1 {
			ahead[j] += dt * (ahead[j+1]*(n+float64(j+1)*theta) - ahead[j]*(n+float64(j+1)*theta))
		}
	}
	return s
}

func TestQueuesAgainstTheirChains(t *testing.T) {
	for _, q := range []Queue{
		{8, 10, 2 * time.Minute, 0},
		{0.3, 1, 2 * time.Minute, 0},
		{8, 10, 2 * time.Minute, time.Minute},
		{10, 10, 2 * time.Minute, 10 * time.Minute},
		{30, 10, 2 * time.Minute, 20 * time.Second},
		{0.5, 1, 2 * time.Minute, 3 * time.Second},
		{200, 190, 2 * time.Minute, 2 * time.Minute},
	} {
		got, err := q.Service(15 * time.Second)
		if err != nil {
			t.Fatal(err)
		}
		want := byChain(q, 15*time.Second)
		near(t, fmt.Sprint(q, " wait probability"), got.WaitProbability, want.WaitProbability, 1e-10)
		near(t, fmt.Sprint(q, " abandoned"), got.Abandoned, want.Abandoned, 1e-10)
		near(t, fmt.Sprint(q, " mean wait"), got.MeanWaitSeconds, want.MeanWaitSeconds, 1e-10)
		near(t, fmt.Sprint(q, " mean answer"), got.MeanAnswerSeconds, want.MeanAnswerSeconds, 1e-10)
		near(t, fmt.Sprint(q, " level"), got.Level, want.Level, 1e-3)
	}
}

func TestErlangAMeetsItsLimits(t *testing.T) {
	for _, traffic := range []float64{99_500, 100_000, 100_500} {
		// When patience equals talk time, the calls in the system are Poisson.
		s, _ := Queue{traffic, 100_000, time.Minute, time.Minute}.Service(0)
		near(t, "wait probability", s.WaitProbability, Poisson(traffic, 100_000), 1e-9)
	}
	hasty, _ := Queue{8, 10, time.Minute, time.Microsecond}.Service(0)
	near(t, "no patience", hasty.Abandoned, B(8, 10), 1e-6)
	patient, _ := Queue{8, 10, time.Minute, 1e6 * time.Hour}.Service(0)
	near(t, "endless patience", patient.WaitProbability, C(8, 10), 1e-6)
	swamped, _ := Queue{1e6, 2, time.Second, 1000 * time.Hour}.Service(0)
	near(t, "overload", swamped.Abandoned, 1-2/1e6, 1e-9)
}

func TestOverloadIsSaid(t *testing.T) {
	for _, traffic := range []float64{10, 12} {
		q := Queue{Traffic: traffic, Positions: 10, Talk: time.Minute}
		if s, err := q.Service(time.Hour); err != nil || !s.Overloaded || s.Level != 0 ||
			!math.IsInf(s.MeanWaitSeconds, 1) {
			t.Errorf("got %+v, %v", s, err)
		}
		if _, err := q.AnsweredWithin(0.9); !errors.Is(err, ErrNoSolution) {
			t.Errorf("got %v", err)
		}
	}
}

func TestQueueSolversAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		q := Queue{Traffic: rapid.Float64Range(0.1, 100).Draw(t, "traffic"), Talk: 2 * time.Minute}
		q.Patience = time.Duration(rapid.IntRange(0, 2).Draw(t, "patience")) * time.Minute
		target := Target{Level: rapid.Float64Range(0.5, 0.99).Draw(t, "level"), Within: 15 * time.Second}
		var errs [4]error
		q.Positions, errs[0] = q.FewestPositions(target)
		fewer := q
		fewer.Positions--
		if q.service(target.Within).Level*slack < target.Level || fewer.service(target.Within).Level >= target.Level {
			t.Fatalf("%d positions", q.Positions)
		}
		var within, talk time.Duration
		q.Traffic, errs[1] = q.MostTraffic(target)
		within, errs[2] = q.AnsweredWithin(target.Level)
		talk, errs[3] = q.LongestTalk(q.Traffic*30, target)
		if err := errors.Join(errs[:]...); err != nil {
			t.Fatal(err)
		}
		near(t, "within", within.Seconds(), 15, 1e-6)
		near(t, "talk", talk.Seconds(), 120, 1e-6)
	})
}

func Example() {
	traffic := Load(600, 2*time.Minute)
	trunks, _ := Trunks(B, traffic, 0.001)
	fmt.Printf("%v erlangs need %d trunks, which block %.5f\n", traffic, trunks, B(traffic, trunks))
	// Output: 20 erlangs need 35 trunks, which block 0.00069
}
