// Package wire is the byte form of jobs and images, the same on disk and on the network.
// docs/checkpoint-format.md describes it. The readers take any bytes, and use time and memory in
// proportion to their length.
package wire

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
)

// Version is the format that is written, and the newest that is read.
const Version = 1

// ErrDamaged is wrapped by the error for bytes that are not what a writer wrote.
var ErrDamaged = errors.New("damaged")

// VersionError is the refusal of a format that a later release wrote.
type VersionError struct{ Version uint64 }

func (e *VersionError) Error() string {
	return fmt.Sprintf("format %d is newer than this slpc, which reads format %d", e.Version, Version)
}

// Hash is a SHA-256 sum.
type Hash [32]byte

func (h Hash) String() string { return hex.EncodeToString(h[:]) }

// Short returns enough of the hash to name files and streams by.
func (h Hash) Short() string { return hex.EncodeToString(h[:8]) }

// Checksum returns the CRC-32C of data.
func Checksum(data []byte) uint32 { return crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)) }

// Every version keeps one frame: 8 bytes of magic, the version, the body, and a checksum of all that.
// So a newer format can be told from a damaged version number.
const frameBytes = 8 + 4 + 4

func begin(magic string, bodyBytes int) []byte {
	return binary.LittleEndian.AppendUint32(append(make([]byte, 0, frameBytes+bodyBytes), magic...), Version)
}

func seal(data []byte) []byte { return binary.LittleEndian.AppendUint32(data, Checksum(data)) }

func unseal(magic string, data []byte) (body []byte, err error) {
	end := len(data) - 4
	if len(data) < frameBytes || string(data[:8]) != magic || binary.LittleEndian.Uint32(data[end:]) != Checksum(data[:end]) {
		return nil, ErrDamaged
	}
	switch version := binary.LittleEndian.Uint32(data[8:]); {
	case version > Version:
		return nil, &VersionError{uint64(version)}
	case version == 0:
		return nil, ErrDamaged
	}
	return data[12:end], nil
}
