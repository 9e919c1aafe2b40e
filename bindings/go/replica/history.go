package replica

import (
	"bytes"
	"fmt"
	"hash/crc64"
)

// recordOverhead stands for the memory that a record takes beside its id and results.
const recordOverhead = 96

// movesPerRead is where a read of changes stops, at the end of a request.
const movesPerRead = 1 << 14

// history remembers the latest requests' results, both to answer a retry and to let a caller follow the moves.
type history struct {
	forgotten uint64 // The position just before the first record.
	records   []record
	positions map[string]uint64
	bytes     uint64
}

func newHistory(forgotten uint64, records []record) history {
	h := history{forgotten: forgotten, positions: make(map[string]uint64, len(records))}
	for _, kept := range records {
		h.add(kept)
	}
	return h
}

func digest(calls []byte) uint64 { return crc64.Checksum(calls, crc64.MakeTable(crc64.ECMA)) }

func (r record) size() uint64 { return uint64(recordOverhead + len(r.id) + len(r.results)) }

func (h *history) position() uint64 { return h.forgotten + uint64(len(h.records)) }

func (h *history) add(kept record) {
	kept.results = bytes.Clone(kept.results) // They are a part of something far larger.
	h.records = append(h.records, kept)
	h.bytes += kept.size()
	if kept.id != "" {
		h.positions[kept.id] = h.position()
	}
}

func (h *history) trim(most uint64) {
	for h.bytes > most {
		h.bytes -= h.records[0].size()
		delete(h.positions, h.records[0].id)
		h.records[0] = record{}
		h.records = h.records[1:]
		h.forgotten++
	}
}

// recall gives the first answer to a request, or one of position 0 if the request has surely not been done.
func (h *history) recall(id string, since uint64, calls []byte) (Answer, error) {
	position, known := h.positions[id]
	if !known {
		if id != "" && since < h.forgotten {
			return Answer{}, h.tooOld(since)
		}
		return Answer{}, nil
	}
	kept := h.records[position-h.forgotten-1]
	if kept.digest != digest(calls) {
		return Answer{}, fmt.Errorf("%w: the id %q was used for other calls", ErrBadRequest, id)
	}
	results, err := decodeResults(kept.results)
	return Answer{position, results}, err
}

func (h *history) changes(after uint64) (Changes, error) {
	if after < h.forgotten {
		return Changes{}, h.tooOld(after)
	}
	changes := Changes{Position: after}
	for changes.Position < h.position() && len(changes.Moves) < movesPerRead {
		results, err := decodeResults(h.records[changes.Position-h.forgotten].results)
		if err != nil {
			return Changes{}, err
		}
		for _, result := range results {
			changes.Moves = append(changes.Moves, result.Moves...)
		}
		changes.Position++
	}
	return changes, nil
}

func (h *history) tooOld(position uint64) error {
	return fmt.Errorf("%w: %d is before %d", ErrForgotten, position, h.forgotten)
}
