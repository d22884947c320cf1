package ball

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/slpc-dev/slpc/internal/bigint"
)

// Polynomial evaluates a polynomial with integer coefficients to a chosen absolute error. Only the
// words of a coefficient that matter are read, so the cost follows the cancellation in the sum and
// not the length of the coefficients. It is safe for concurrent use.
type Polynomial struct {
	// Coefficients has the constant term first, and must not be changed.
	Coefficients []*big.Int
}

// Degree returns the index of the last coefficient.
func (p Polynomial) Degree() int { return len(p.Coefficients) - 1 }

// LogEnvelope bounds the logarithm of the sum of the terms' magnitudes where log2 |z| is logAbs.
func (p Polynomial) LogEnvelope(logAbs float64) float64 {
	return p.logLargestTerm(0, logAbs) + math.Log2(float64(len(p.Coefficients)+1))
}

// LogSlope bounds the logarithm of the derivative's magnitude where log2 |z| is at most logAbs.
func (p Polynomial) LogSlope(logAbs float64) float64 {
	return p.logLargestTerm(1, logAbs) + 2*math.Log2(float64(len(p.Coefficients)+1))
}

// logLargestTerm bounds the largest term of the polynomial without its first coefficients.
func (p Polynomial) logLargestTerm(skip int, logAbs float64) float64 {
	largest := math.Inf(-1)
	for k, c := range p.Coefficients[min(skip, len(p.Coefficients)):] {
		if c.Sign() == 0 {
			continue
		}
		term := float64(c.BitLen())
		if k > 0 {
			term += float64(k) * logAbs
		}
		if term > largest {
			largest = term
		}
	}
	return largest
}

// Over returns a ball that holds the value at every point of z. Rounding adds at most 2^logError to
// its radius.
func (p Polynomial) Over(z Ball, logError float64) Ball {
	value := p.At(z.Re, z.Im, logError)
	return value.Widened(logMul(z.LogRadius, p.LogSlope(z.LogMax())))
}

// At returns the value at re + i*im, in a ball of radius at most 2^logError.
func (p Polynomial) At(re, im *big.Float, logError float64) Ball {
	switch {
	case len(p.Coefficients) == 0:
		return Int(new(big.Int))
	case len(p.Coefficients) == 1 || re.Sign() == 0 && im.Sign() == 0:
		return Int(p.Coefficients[0])
	}
	// Whatever step k of Horner's rule drops is a change to coefficient k, which moves the value by
	// that much times |z|^k. So step k may drop what lies below 2^budget / |z|^k, up to three times.
	budget := logError - math.Log2(float64(4*len(p.Coefficients)))
	logAbs := Point(re, im).LogMax()
	floor := func(k int) int { return int(math.Floor((budget - float64(k)*logAbs) / bits.UintSize)) }
	x, y := newFixed(re), newFixed(im)
	var s summer
	var coefficient, product, other fixed
	if im.Sign() == 0 {
		var sum fixed
		for k := p.Degree(); k >= 0; k-- {
			coefficient.view(p.Coefficients[k])
			s.sum(&sum, floor(k), &coefficient, product.mul(&sum, x))
		}
		return Ball{sum.float(), im, logError}
	}
	// Dividing by the real quadratic with roots z and its conjugate takes two real products a step,
	// and not four. The last two terms b0 and b1 give the value b0 - conj(z)*b1.
	trace, norm := exactSum(x, x), exactSum(new(fixed).mul(x, x), new(fixed).mul(y, y))
	norm.n.Neg(&norm.n)
	b0, b1 := new(fixed), new(fixed)
	for k := p.Degree(); k > 0; k-- {
		coefficient.view(p.Coefficients[k])
		s.sum(b1, floor(k), &coefficient, product.mul(b0, trace), other.mul(b1, norm))
		b0, b1 = b1, b0
	}
	coefficient.view(p.Coefficients[0])
	s.sum(b1, floor(0), &coefficient, product.mul(b0, x), other.mul(b1, norm))
	return Ball{b1.float(), product.mul(b0, y).float(), logError}
}

// A fixed is n times a whole power of the word base, so that scaling it moves no bits.
type fixed struct {
	n     big.Int
	words int
}

func newFixed(x *big.Float) *fixed {
	f := &fixed{words: int(math.Floor(float64(x.MantExp(nil)-int(x.MinPrec())) / bits.UintSize))}
	f.n.Set(Truncate(x, f.words*bits.UintSize))
	return f
}

func (f *fixed) float() *big.Float { return Dyadic(&f.n, f.words*bits.UintSize) }

// view makes f the integer n, sharing its words.
func (f *fixed) view(n *big.Int) { viewFrom(&f.n, n, 0) }

func viewFrom(z, n *big.Int, word int) *big.Int {
	if z.SetBits(n.Bits()[min(word, len(n.Bits())):]); n.Sign() < 0 {
		z.Neg(z)
	}
	return z
}

func (f *fixed) mul(x, y *fixed) *fixed {
	bigint.Mul(&f.n, &x.n, &y.n)
	f.words = x.words + y.words
	return f
}

// A summer holds the scratch space for adding numbers of different scales.
type summer struct{ views, shifted [3]big.Int }

// sum sets z, which is none of the two or three terms, to their sum, each cut below the word floor.
func (s *summer) sum(z *fixed, floor int, terms ...*fixed) {
	lowest := 0
	for _, t := range terms {
		if t.n.Sign() != 0 {
			lowest = min(lowest, t.words)
		}
	}
	z.words = max(floor, lowest)
	var aligned [3]*big.Int
	for i, t := range terms {
		if drop := z.words - t.words; drop >= 0 {
			aligned[i] = viewFrom(&s.views[i], &t.n, drop)
		} else {
			aligned[i] = s.shifted[i].Lsh(&t.n, uint(-drop*bits.UintSize))
		}
	}
	if z.n.Add(aligned[0], aligned[1]); len(terms) > 2 {
		z.n.Add(&z.n, aligned[2])
	}
}

func exactSum(x, y *fixed) *fixed {
	z := new(fixed)
	new(summer).sum(z, math.MinInt, x, y)
	return z
}
