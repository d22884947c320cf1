package exact

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/slpc-dev/slpc/algebra/groebner"
)

// Foreign images, those from a source or a store, cannot spoil a result, since every number is
// confirmed on a prime that nobody else knows. This file keeps them from preventing one. An origin is
// blamed only for an image that contradicts the result, or came out otherwise when computed here.

// firstAudit is the number of images at which a sample is computed again, as it is at each doubling.
// Reconstruction finds a minority of wrong images by itself.
const firstAudit = 256

// The origins of foreign images that name none.
const (
	fromSource = "the source"
	fromStore  = "the checkpoint"
)

func (d *driver) wellFormed(image Image) bool {
	return len(image.Coefs) == d.plan.count && slices.Max(image.Coefs) < image.Prime
}

// take gives images to the lifter, but for foreign ones that are of no use.
func (d *driver) take(images []Image) {
	for i, image := range images {
		switch {
		case d.banned[image.Origin]:
			d.refused++
			d.shelf.Forget(image.Prime)
		case image.Origin != "" && !d.wellFormed(image):
			d.suspects = append(d.suspects, image)
		default:
			d.refused = 0
			d.lifter.accept(images[i:i+1], d.plan.count)
		}
	}
}

// advance tries to reconstruct, and makes suspects of the foreign images that the lifter throws out.
func (d *driver) advance(ctx context.Context) (bool, error) {
	l := d.lifter
	before := slices.Clone(l.images)
	done, err := l.advance(ctx)
	if len(l.images) < len(before) {
		kept := primesOf(l.images)
		for _, image := range before {
			if image.Origin != "" && !kept[image.Prime] {
				d.suspects, l.lost = append(d.suspects, image), l.lost-1
			}
		}
	}
	if done {
		// The result itself convicts them.
		for _, image := range d.suspects {
			d.ban(image.Origin)
			d.shelf.Forget(image.Prime)
		}
	}
	return done, err
}

func primesOf(images []Image) map[uint64]bool {
	primes := make(map[uint64]bool, len(images))
	for _, image := range images {
		primes[image.Prime] = true
	}
	return primes
}

// trySuspects computes them again, until their origin is convicted.
func (d *driver) trySuspects(ctx context.Context) error {
	for len(d.suspects) > 0 {
		var block []Image
		for ; len(d.suspects) > 0 && len(block) < groebner.Lanes; d.suspects = d.suspects[1:] {
			if image := d.suspects[0]; d.banned[image.Origin] {
				d.shelf.Forget(image.Prime)
			} else {
				block = append(block, image)
			}
		}
		if _, err := d.try(ctx, block); err != nil {
			return err
		}
	}
	return nil
}

// audit tries samples until one is clean, and reports whether any was not.
func (d *driver) audit(ctx context.Context) (found bool, err error) {
	for {
		guilty, err := d.try(ctx, d.sample(func(origin string) bool { return origin != "" }))
		if !guilty || err != nil {
			return found, err
		}
		found = true
	}
}

// try computes a block again, and convicts the origin of each wrong image. One slip does not cost
// all the work of an origin: that is dropped only if a sample of it shows another.
func (d *driver) try(ctx context.Context, block []Image) (guilty bool, err error) {
	culprits, err := d.recompute(ctx, block)
	if err != nil {
		return false, err
	}
	for _, culprit := range culprits {
		d.ban(culprit)
		same := func(origin string) bool { return origin == culprit }
		if again, err := d.recompute(ctx, d.sample(same)); err != nil {
			return false, err
		} else if len(again) > 0 {
			d.drop(func(image Image) bool { return same(image.Origin) })
		}
	}
	return len(culprits) > 0, nil
}

func (d *driver) ban(origin string) {
	if d.banned[origin] {
		return
	}
	d.banned[origin] = true
	d.options.warn(origin + " gave a wrong image; no more are taken from it")
	if d.session != nil {
		d.session.Distrust(origin)
	}
}

// sample draws up to a block of images. The draw is not seeded, so that no source can foresee it.
func (d *driver) sample(wanted func(origin string) bool) []Image {
	images := slices.DeleteFunc(slices.Clone(d.lifter.images), func(image Image) bool { return !wanted(image.Origin) })
	rand.Shuffle(len(images), func(i, j int) { images[i], images[j] = images[j], images[i] })
	return images[:min(len(images), groebner.Lanes)]
}

// recompute replaces images by local ones, and returns the origins of those that differ.
func (d *driver) recompute(ctx context.Context, block []Image) (culprits []string, err error) {
	primes := make([]uint64, len(block))
	for i, image := range block {
		primes[i] = image.Prime
	}
	var own []Image
	if err := d.job.Images(ctx, primes, func(images ...Image) { own = append(own, images...) }); err != nil {
		return nil, err
	}
	var corrected []Image
	for _, image := range own {
		theirs := block[slices.Index(primes, image.Prime)]
		if slices.Equal(image.Coefs, theirs.Coefs) {
			continue
		}
		d.shelf.Forget(image.Prime)
		if corrected = append(corrected, image); !slices.Contains(culprits, theirs.Origin) {
			culprits = append(culprits, theirs.Origin)
		}
	}
	d.lifter.images = slices.DeleteFunc(d.lifter.images, func(image Image) bool { return slices.Contains(primes, image.Prime) })
	d.lifter.accept(own, d.plan.count)
	return culprits, d.save(corrected)
}

// drop takes images from the lifter and from the shelf.
func (d *driver) drop(unwanted func(Image) bool) {
	d.lifter.images = slices.DeleteFunc(d.lifter.images, func(image Image) bool {
		if !unwanted(image) {
			return false
		}
		d.shelf.Forget(image.Prime)
		return true
	})
}
