package remote

import (
	"bytes"
	"compress/flate"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/converter"
)

const (
	mostInline = 64 << 10
	// chunkBytes is below the 512 KiB at which Temporal warns of a payload. At 2 MiB it refuses one.
	chunkBytes = 480 << 10
	// lifetime is the time-out that cleans up after a command that was killed.
	lifetime = 7 * 24 * time.Hour
)

// parcel is data of any length. Data too long for a Temporal payload is cut into chunks, each stored as the input of a
// workflow that never runs. This keeps histories short, and needs no storage other than Temporal.
type parcel struct {
	Digest string `json:"digest"`
	Inline []byte `json:"inline,omitempty"`
	Chunks int    `json:"chunks,omitempty"`
}

func digestOf(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

// depot stores the parcels of one job.
type depot struct {
	temporal client.Client
	job      string
}

func (d depot) chunkID(p parcel, index int) string {
	return fmt.Sprintf("%s/parcel/%.16s/%d", d.job, p.Digest, index)
}

// put stores data as a parcel. It is idempotent.
func (d depot) put(ctx context.Context, data []byte) (parcel, error) {
	var packed bytes.Buffer
	packer, _ := flate.NewWriter(&packed, flate.BestSpeed) // The level is a valid one.
	if _, err := packer.Write(data); errors.Join(err, packer.Close()) != nil {
		return parcel{}, err
	}
	p := parcel{Digest: digestOf(data)}
	if packed.Len() <= mostInline {
		p.Inline = packed.Bytes()
		return p, nil
	}
	for chunk := range slices.Chunk(packed.Bytes(), chunkBytes) {
		options := client.StartWorkflowOptions{
			ID:                       d.chunkID(p, p.Chunks),
			TaskQueue:                "e911twin-parcels",
			StartDelay:               lifetime,
			WorkflowExecutionTimeout: time.Minute,
			WorkflowIDConflictPolicy: enums.WORKFLOW_ID_CONFLICT_POLICY_USE_EXISTING,
		}
		p.Chunks++
		if _, err := d.temporal.ExecuteWorkflow(ctx, options, parcelWorkflow, chunk); err != nil {
			return p, fmt.Errorf("storing a parcel in Temporal: %w", err)
		}
	}
	return p, nil
}

func (d depot) get(ctx context.Context, p parcel) ([]byte, error) {
	packed := slices.Clone(p.Inline)
	for index := range p.Chunks {
		chunk, err := d.chunk(ctx, d.chunkID(p, index))
		if err != nil {
			return nil, fmt.Errorf("fetching a parcel from Temporal: %w", err)
		}
		packed = append(packed, chunk...)
	}
	data, err := io.ReadAll(flate.NewReader(bytes.NewReader(packed)))
	if err != nil || digestOf(data) != p.Digest {
		return nil, errors.New("a parcel was damaged on its way through Temporal")
	}
	return data, nil
}

func (d depot) chunk(ctx context.Context, id string) (chunk []byte, err error) {
	history := d.temporal.GetWorkflowHistory(ctx, id, "", false, enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT)
	if !history.HasNext() {
		return nil, errors.New("its history is empty")
	}
	first, err := history.Next()
	if err == nil {
		err = converter.GetDefaultDataConverter().FromPayloads(
			first.GetWorkflowExecutionStartedEventAttributes().GetInput(), &chunk)
	}
	return chunk, err
}

// discard ends a parcel's workflows, which Temporal deletes after the namespace's retention period.
func (d depot) discard(ctx context.Context, p parcel) {
	for index := range p.Chunks {
		if !d.end(ctx, d.chunkID(p, index)) {
			return
		}
	}
}

// end terminates a workflow, even after Ctrl-C. If that fails, the workflow times out after lifetime.
func (d depot) end(ctx context.Context, workflowID string) bool {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*time.Second)
	defer cancel()
	_ = d.temporal.TerminateWorkflow(ctx, workflowID, "", "no longer needed")
	return ctx.Err() == nil
}
