package heldhttp

import (
	"encoding/base64"
	"testing"
)

func TestOnlyAnUnalteredTokenOpensAndOnlyWithItsKey(t *testing.T) {
	key := NewKey()
	token := key.Seal([]byte("call 7"))
	target, isValid := key.Open(token)
	if !isValid || string(target) != "call 7" {
		t.Fatalf("%s opens as %q, %v", token, target, isValid)
	}
	if again := key.Seal([]byte("call 7")); again[:20] == token[:20] {
		t.Errorf("%s and %s start alike", token, again)
	}
	refused := []string{"", "a", "%", token[:len(token)-2], NewKey().Seal([]byte("call 7"))}
	sealed, _ := base64.RawURLEncoding.DecodeString(token)
	for i := range sealed {
		sealed[i]++
		refused = append(refused, base64.RawURLEncoding.EncodeToString(sealed))
		sealed[i]--
	}
	for _, other := range refused {
		if _, isValid := key.Open(other); isValid {
			t.Errorf("%q opens", other)
		}
	}
	if _, isValid := (Key{}).Open(Key{}.Seal(nil)); isValid {
		t.Error("a service that has no key yet opens a token that anyone can make")
	}
}
