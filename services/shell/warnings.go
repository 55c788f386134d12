package shell

import "fmt"

// mostWarnings keeps outside equipment that is wrong on every call from filling the log.
const mostWarnings = 20

// warnOnce logs a problem with outside equipment, unless it has been logged in this session. The details are names and
// values in turn. The caller holds mu.
func (s *Service) warnOnce(problem string, details ...string) {
	key := fmt.Sprint(problem, details)
	if s.warned[key] || len(s.warned) == mostWarnings {
		return
	}
	s.warned[key] = true
	var attributes []any
	for _, detail := range details {
		attributes = append(attributes, fmt.Sprintf("%.300s", detail))
	}
	s.log.Warn(problem, attributes...)
}
