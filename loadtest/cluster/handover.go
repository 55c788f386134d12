package cluster

import (
	"encoding/binary"
	"fmt"
	"io"

	"github.com/e911twin/e911twin/internal/infra/valuecodec"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// pack encodes the scenario for a service's standard input. A service never reads the scenario's files, which may have
// been edited by the time that a drill restarts it.
func pack(file *scenario.File) ([]byte, error) {
	data, err := valuecodec.Encode(file)
	return append(binary.BigEndian.AppendUint64(nil, uint64(len(data))), data...), err
}

// ReceiveScenario reads the scenario that a Cluster sends to a service that it has started. It reads nothing beyond the
// scenario.
func ReceiveScenario(stdin io.Reader) (*scenario.File, error) {
	var size int64
	var data []byte
	err := binary.Read(stdin, binary.BigEndian, &size)
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(stdin, size))
	}
	var file *scenario.File
	if err == nil {
		file, err = valuecodec.Decode[*scenario.File](data)
	}
	if err != nil {
		return nil, fmt.Errorf(
			"no scenario came from the command that started this service, which has ended or is of another build: %w",
			err)
	}
	return file, nil
}
