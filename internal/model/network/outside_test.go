package network_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

func TestSettingsThatWouldFailOnlyOnTheWireAreFoundBeforehand(t *testing.T) {
	const cad = "psaps: [{id: city, positions: %d, cad: {listen: 7001}}]"
	for text, want := range map[string]string{
		fmt.Sprintf(cad, 99):  "",
		fmt.Sprintf(cad, 100): "too many for a position_width of 2",
		"carriers: [{id: abc, mpcs: [mpc1], mlp: {urls: ['http://ali:secret@127.0.0.1/']}}]": "no user or password",
		"ali_hosts: [{id: ali1, listen: 7001}, {id: ali2, listen: 7002}]":                    "",
		"ali_hosts: [{id: ali1, listen: '127.0.0.1:7001'}]\n" + fmt.Sprintf(cad, 9): "ali1 listens on " +
			"127.0.0.1:7001, as city does",
		"tandems: [{id: t1, point_code: 1-2-3}, {id: t2, point_code: 1-2-3}]": "t2 has the same point " +
			"code as t1, 1-2-3",
	} {
		_, problems, _ := network.Build(scenario.Parse("outside.yaml", []byte("version: 1\n"+text)))
		got := fmt.Sprint(problems.Errors, problems.Warnings)
		if !strings.Contains(got, want) || want == "" && got != "[] []" || strings.Contains(got, "secret") {
			t.Errorf("%s gives %s, want %q", text, got, want)
		}
	}
}
