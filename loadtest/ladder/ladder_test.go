package ladder

import (
	"slices"
	"testing"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

func TestOnlyABidThatIsRepeatedUnansweredIsLabelled(t *testing.T) {
	const psap, silent, answering = 1, 2, 3
	b := NewBuilder(&network.Network{Nodes: make([]network.Node, 4)}, 0)
	for _, m := range []event.Message{
		{Kind: event.Query, From: psap, To: silent},
		{Kind: event.Query, From: psap, To: answering},
		{Kind: event.Response, From: answering, To: psap},
		{Kind: event.Query, From: psap, To: silent, Bid: event.Bid{Try: 1}},
		{Kind: event.Query, From: psap, To: answering, Bid: event.Bid{Try: 1}},
	} {
		b.rungs = append(b.rungs, rung{from: m.From, to: m.To})
		b.followBids(0, &m)
	}
	var labels []string
	for _, r := range b.rungs {
		labels = append(labels, r.text)
	}
	if !slices.Equal(labels, []string{" (no answer in time)", "", "", "", ""}) {
		t.Errorf("the labels are %q", labels)
	}
}
