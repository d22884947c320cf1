package wire

import (
	"encoding/binary"

	"github.com/slpc-dev/slpc/internal/solve/exact"
)

const (
	imageMagic = "slpcimg\n"
	// maxOrigin is the longest name of an origin. A longer one is cut.
	maxOrigin = 255
	// imageHead is the two hashes, the prime and the length of the origin.
	imageHead = 2*len(Hash{}) + 8 + 1
)

// Label says what an image is an image of.
type Label struct {
	// Problem depends on the system and on what is asked of it, and Job on the whole spec.
	Problem, Job Hash
}

// MaxImageBytes bounds the size of a record with that many residues.
func MaxImageBytes(length int) int64 {
	return int64(frameBytes+imageHead+maxOrigin) + 8*int64(length)
}

// EncodeImage returns the record of an image.
func EncodeImage(label Label, image exact.Image) []byte {
	origin := image.Origin[:min(len(image.Origin), maxOrigin)]
	data := begin(imageMagic, imageHead+len(origin)+8*len(image.Coefs))
	data = append(append(data, label.Problem[:]...), label.Job[:]...)
	data = binary.LittleEndian.AppendUint64(data, image.Prime)
	data = append(append(data, byte(len(origin))), origin...)
	for _, c := range image.Coefs {
		data = binary.LittleEndian.AppendUint64(data, c)
	}
	return seal(data)
}

// DecodeImage reads a record. Whether the image fits a job is for the driver to judge.
func DecodeImage(data []byte) (label Label, image exact.Image, err error) {
	body, err := unseal(imageMagic, data)
	if err != nil {
		return label, image, err
	}
	if len(body) < imageHead {
		return label, image, ErrDamaged
	}
	head, rest := body[:imageHead], body[imageHead:]
	origin := int(head[imageHead-1])
	if origin > len(rest) || (len(rest)-origin)%8 != 0 {
		return label, image, ErrDamaged
	}
	label = Label{Hash(head), Hash(head[32:])}
	image = exact.Image{Prime: binary.LittleEndian.Uint64(head[64:]), Origin: string(rest[:origin])}
	if rest = rest[origin:]; Printable(image.Origin) != image.Origin {
		return Label{}, exact.Image{}, ErrDamaged
	}
	image.Coefs = make([]uint64, len(rest)/8)
	for i := range image.Coefs {
		image.Coefs[i] = binary.LittleEndian.Uint64(rest[8*i:])
	}
	return label, image, nil
}

// Printable makes text from outside fit for a terminal: at most 255 bytes of visible ASCII.
func Printable(text string) string {
	clean := []byte(text[:min(len(text), maxOrigin)])
	for i, c := range clean {
		if c < ' ' || c > '~' {
			clean[i] = '?'
		}
	}
	return string(clean)
}
