package datasystem

import "testing"

func TestTheSiteIsFoundAmongOtherBrackets(t *testing.T) {
	for name, want := range map[string]string{
		"ABC WIRELESS (CANADA) INC (1 KING ST (ROOF)) M1": "1 KING ST (ROOF)",
		"ABC WIRELESS (1 KING ST) 23":                     "1 KING ST",
		"ABC WIRELESS (1 KING ST ROOF)) 23":               "1 KING ST ROOF)",
	} {
		if got := new(Config).siteIn(name, "abc"); got != want {
			t.Errorf("the site in %q is %q, want %q", name, got, want)
		}
	}
}
