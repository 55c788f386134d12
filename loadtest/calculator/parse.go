package calculator

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/e911twin/e911twin/loadtest/erlang"
)

// ParseAmount reads a finite number that is not negative.
func ParseAmount(text string) (float64, error) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(value >= 0 && value <= 1e12) {
		return 0, errors.New("a number from 0 to 1e12 is needed, with a point as its decimal mark")
	}
	return math.Abs(value), nil
}

// ParseCount reads a number of trunks, positions or sources.
func ParseCount(text string) (int, error) {
	n, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || n < 0 || n > erlang.Max {
		return 0, fmt.Errorf("a whole number from 0 to %d is needed", erlang.Max)
	}
	return n, nil
}

// ParseShare reads 0.001, 0.1% or P.001.
func ParseShare(text string) (float64, error) {
	number, isPercent := strings.CutSuffix(strings.TrimSpace(text), "%")
	if isPercent {
		number = strings.TrimSpace(number) + "e-2"
	}
	share, err := ParseAmount(strings.TrimPrefix(strings.ToLower(number), "p"))
	if err != nil || share > 1 {
		return 0, errors.New("a share from 0 to 1 is needed, such as 0.9, 90% or P.01")
	}
	return share, nil
}

// ParseTarget reads a share that is strictly between 0 and 1.
func ParseTarget(text string) (float64, error) {
	share, err := ParseShare(text)
	if err == nil && (share == 0 || share == 1) {
		err = errors.New("a target must be above 0 and below 1; for one percent write 0.01 or 1%")
	}
	return share, err
}

// ParseWait reads a time such as 15s or 2m30s. A bare number is seconds.
func ParseWait(text string) (time.Duration, error) {
	if _, err := ParseAmount(text); err == nil {
		text += "s"
	}
	wait, err := time.ParseDuration(text)
	if err != nil || wait < 0 {
		return 0, errors.New("a time such as 90s or 2m30s is needed")
	}
	return wait, nil
}

// ParseLength reads a time above zero.
func ParseLength(text string) (time.Duration, error) {
	length, err := ParseWait(text)
	if err == nil && length == 0 {
		err = errors.New("a time above zero is needed")
	}
	return length, err
}

// ParseGroup reads ERLANGS:TRUNKS.
func ParseGroup(text string) (Group, error) {
	traffic, count, _ := strings.Cut(text, ":")
	erlangs, trafficErr := ParseAmount(traffic)
	trunks, countErr := ParseCount(count)
	if trafficErr != nil || countErr != nil || erlangs > erlang.Max {
		return Group{}, fmt.Errorf("erlangs and trunks up to %d are needed, such as 20:24", erlang.Max)
	}
	return Group{erlangs, trunks}, nil
}
