package checkpoint

import (
	"bytes"
	"fmt"

	"github.com/slpc-dev/slpc/internal/solve/wire"
)

const (
	manifestName = "slpc-checkpoint"
	// maxManifest is far more than a manifest of this format takes.
	maxManifest = 4096
	firstLine   = "slpc checkpoint %d\n"
	fields      = "problem %s\nseed %d\n"
)

// manifest says whose the directory is.
type manifest struct {
	problem string
	seed    uint64
}

func (m manifest) encode() []byte {
	text := fmt.Appendf(nil, firstLine+fields, wire.Version, m.problem, m.seed)
	return fmt.Appendf(text, "checksum %08x\n", wire.Checksum(text))
}

// decodeManifest judges a newer format by the first line alone, since it cannot know the rest.
func decodeManifest(data []byte) (m manifest, err error) {
	var version uint64
	text := bytes.NewReader(data)
	if _, err := fmt.Fscanf(text, firstLine, &version); err == nil && version > wire.Version {
		return m, &wire.VersionError{Version: version}
	}
	if _, err := fmt.Fscanf(text, fields, &m.problem, &m.seed); err != nil || !bytes.Equal(m.encode(), data) {
		return manifest{}, wire.ErrDamaged
	}
	return m, nil
}
