package version

import "testing"

func TestEachReleaseHasItsOwnTag(t *testing.T) {
	if tagOf("v1.0.0") == tagOf("v1.0.1") || Tag() != tagOf(String()) {
		t.Error("the tag does not follow the release")
	}
}
