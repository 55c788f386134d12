package erlang

import (
	"encoding/csv"
	"errors"
	"math"
	"math/big"
	"os"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/internal/testenv"
)

func near(t rapid.TB, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)+1e-290) {
		t.Errorf("%s = %.15g, want %.15g", what, got, want)
	}
}

func published(t *testing.T, name string) (rows [][]float64) {
	file, err := os.Open(testenv.Shared(t, "data", name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		var row []float64
		for _, cell := range record {
			if value, err := strconv.ParseFloat(cell, 64); err == nil {
				row = append(row, value)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func TestITUTable(t *testing.T) {
	rows := published(t, "erlang-b-itu.csv")
	worst := 0.0
	for _, row := range rows {
		traffic, err := Traffic(B, int(row[0]), row[1])
		if err != nil || math.Abs(traffic/row[2]-1) > 0.005 {
			t.Errorf("%v: got %v, %v", row, traffic, err)
		}
		if trunks, err := Trunks(B, traffic, row[1]); err != nil || trunks != int(row[0]) {
			t.Errorf("%v: got %d trunks, %v", row, trunks, err)
		}
		worst = max(worst, math.Abs(traffic/row[2]-1))
	}
	if len(rows) != 6020 {
		t.Errorf("%d rows", len(rows))
	}
	t.Logf("the largest difference is %.3f%%", 100*worst)
}

func TestPublishedEngset(t *testing.T) {
	rows := published(t, "engset.csv")
	for _, row := range rows {
		got := Engset(int(row[1]))(row[2], int(row[0]))
		tolerance := 1e-7
		if row[3] == math.Round(row[3]*1000)/1000 {
			tolerance = 0.0005 // printed to three places
		}
		if !(math.Abs(got-row[3]) <= tolerance) {
			t.Errorf("%v: got %v", row, got)
		}
	}
	if len(rows) != 7 {
		t.Errorf("%d rows", len(rows))
	}
}

// exactB sums the defining series in 200 bits.
func exactB(traffic float64, trunks int) float64 {
	number := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(200) }
	term := number(1)
	sum := number(1)
	for k := 1; k <= trunks; k++ {
		term.Quo(term.Mul(term, number(traffic)), number(float64(k)))
		sum.Add(sum, term)
	}
	b, _ := term.Quo(term, sum).Float64()
	return b
}

func TestBAndPoissonAgainstTheSeries(t *testing.T) {
	for _, c := range []struct {
		traffic float64
		trunks  int
	}{
		{1e-9, 2}, {0.25, 1}, {4.239, 13}, {20, 34}, {1e6, 3}, {99_000, 100_000}, {100_000, 100_000}, {150_000,
			100_000},
	} {
		near(t, "B", B(c.traffic, c.trunks), exactB(c.traffic, c.trunks), 1e-12)
		tail := 0.0
		for k := float64(c.trunks); k < 1.1e6; k++ {
			if k > c.traffic+20*math.Sqrt(c.traffic)+100 {
				break
			}
			factorial, _ := math.Lgamma(k + 1)
			tail += math.Exp(k*math.Log(c.traffic) - c.traffic - factorial)
		}
		near(t, "Poisson", Poisson(c.traffic, c.trunks), tail, 1e-8)
	}
}

func TestEngsetAgainstItsChain(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		trunks := rapid.IntRange(1, 30).Draw(t, "trunks")
		sources := trunks + rapid.IntRange(1, 100).Draw(t, "more sources")
		rate := rapid.Float64Range(0.01, 0.9).Draw(t, "rate of an idle source")
		var weight, all, attempts, blocked = 1.0, 0.0, 0.0, 0.0
		for busy := 0; busy <= trunks; busy++ {
			blocked = weight * float64(sources-busy) * rate
			all += weight
			attempts += blocked
			weight = blocked / float64(busy+1)
		}
		near(t, "Engset", Engset(sources)(attempts/all, trunks), blocked/attempts, 1e-10)
	})
}

func TestExtendedBAgainstIteration(t *testing.T) {
	for _, retry := range []float64{0, 0.5, 1} {
		offered := 8.0
		for range 500 {
			offered = 8 + retry*offered*exactB(offered, 10)
		}
		near(t, "extended B", ExtendedB(retry)(8, 10), exactB(offered, 10), 1e-12)
	}
	near(t, "endless retries", ExtendedB(1)(10, 10), 1, 0)
}

// The chain of (busy first-choice trunks, overflow calls in progress), solved directly.
func TestOverflowAgainstItsChain(t *testing.T) {
	const traffic, trunks, room = 4.0, 5, 30
	const states = (trunks + 1) * room
	balance := mat.NewDense(states, states, nil)
	for from := range states {
		busy := from / room
		over := from % room
		move := func(to int, rate float64) {
			if rate > 0 {
				balance.Set(to, from, balance.At(to, from)+rate)
				balance.Set(from, from, balance.At(from, from)-rate)
			}
		}
		if busy < trunks {
			move(from+room, traffic)
		} else if over < room-1 {
			move(from+1, traffic)
		}
		move(from-room, float64(busy))
		move(from-1, float64(over))
	}
	for state := range states {
		balance.Set(0, state, 1)
	}
	p := mat.NewVecDense(states, nil)
	p.SetVec(0, 1)
	if err := p.SolveVec(balance, mat.VecDenseCopyOf(p)); err != nil {
		t.Fatal(err)
	}
	var mean, square float64
	for state := range states {
		over := float64(state % room)
		mean += over * p.AtVec(state)
		square += over * over * p.AtVec(state)
	}
	near(t, "mean", Overflow(traffic, trunks).Mean, mean, 1e-10)
	near(t, "variance", Overflow(traffic, trunks).Variance, square-mean*mean, 1e-10)
}

func TestEquivalentRandomIsExactForOneGroup(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first := rapid.IntRange(1, 200).Draw(t, "first")
		second := rapid.IntRange(0, 30).Draw(t, "second")
		traffic := float64(first) * rapid.Float64Range(0.5, 2).Draw(t, "load")
		s := Overflow(traffic, first)
		near(t, "blocking", Peaked(s.Peakedness())(s.Mean, second),
			exactB(traffic, first+second)/exactB(traffic, first), 1e-7)
	})
}

func TestFractionalTrunksAgainstTheIntegral(t *testing.T) {
	for _, traffic := range []float64{0.3, 7, 49, 51, 5000} {
		inverse := integrate(0, 80, func(u float64) float64 { return math.Exp(-u) * math.Pow(1+u/traffic, 2.4) })
		near(t, "B", lossOf(traffic, 2.4).blocking, 1/inverse, 1e-11)
	}
}

func TestSolversAreTight(t *testing.T) {
	models := []Model{B, Poisson, ExtendedB(0.7), Engset(400), Peaked(1.8)}
	rapid.Check(t, func(t *rapid.T) {
		model := models[rapid.IntRange(0, len(models)-1).Draw(t, "model")]
		traffic := rapid.Float64Range(0.01, 200).Draw(t, "traffic")
		grade := rapid.Float64Range(1e-6, 0.5).Draw(t, "grade")
		trunks, err := Trunks(model, traffic, grade)
		if err != nil || model(traffic, trunks) > grade*slack || model(traffic, trunks-1) <= grade {
			t.Fatalf("%d trunks, %v", trunks, err)
		}
		most, err := Traffic(model, trunks, grade)
		if err != nil || most*1.000001 < traffic {
			t.Fatalf("%v erlangs, %v", most, err)
		}
		near(t, "blocking at the most traffic", model(most, trunks), grade, 1e-8)
	})
	if sources, err := Sources(2, 5, 0.0164); sources != 10 || err != nil {
		t.Errorf("%d sources, %v", sources, err)
	}
	if _, err := Sources(2, 5, 0.04); !errors.Is(err, ErrNoSolution) {
		t.Errorf("got %v", err)
	}
}

func TestEdges(t *testing.T) {
	if traffic, err := Traffic(Peaked(3), 2, 0.001); !errors.Is(err, ErrNoSolution) {
		t.Errorf("two trunks carry %v erlangs of peaked traffic, %v", traffic, err)
	}
	for i, model := range []Model{B, Poisson, C, ExtendedB(0.5), Engset(9), Peaked(2)} {
		trunks, err := Trunks(model, 0, 0.001)
		if model(0, 5) != 0 || model(0.5, 0) != 1 || trunks != 0 || err != nil {
			t.Errorf("model %d is wrong at zero", i)
		}
		for _, traffic := range []float64{-1, math.NaN(), math.Inf(1)} {
			if _, err := Trunks(model, traffic, 0.01); err == nil || !math.IsNaN(model(traffic, 1)) {
				t.Errorf("model %d takes %v erlangs", i, traffic)
			}
		}
		if traffic, err := Traffic(model, 0, 0.01); traffic != 0 || err != nil {
			t.Errorf("model %d: no trunks carry %v, %v", i, traffic, err)
		}
	}
}
