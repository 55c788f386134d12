package network

import "testing"

func TestEveryRoleHasARow(t *testing.T) {
	words := map[string]bool{}
	for _, role := range Roles {
		if role.String() == "" || role.Noun() == "" || words[role.String()] {
			t.Errorf("role %d needs a row in roleTable, with a noun and a word of its own", role)
		}
		words[role.String()] = true
	}
}

func TestEveryEffectHasARow(t *testing.T) {
	words := map[string]bool{}
	for effect := range Effect(Effects) {
		if effect.Target() == 0 || words[effect.String()] {
			t.Errorf("effect %d needs a row in effectTable, with a target and a word of its own", effect)
		}
		words[effect.String()] = true
	}
}
