package event

import (
	"testing"
	"unsafe"
)

func TestEveryKindHasARow(t *testing.T) {
	for kind := Kind(1); kind < Kinds; kind++ {
		if kindTable[kind].name == "" || kindTable[kind].class == 0 {
			t.Errorf("the kind after %q needs a row in kindTable", kind-1)
		}
	}
}

func TestAMessageStaysSmallEnoughToClearWithoutALoop(t *testing.T) {
	if size := unsafe.Sizeof(Message{}); size >= 192 {
		t.Errorf("a Message has %d bytes; put fields that few messages need in Extra", size)
	}
}
