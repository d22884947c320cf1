package main

import (
	"math"
	"math/big"

	"github.com/slpc-dev/slpc/internal/solve/answer"
)

type answerJSON struct {
	Variables      []string            `json:"variables"`
	Characteristic uint64              `json:"characteristic,omitempty"`
	Dimension      int                 `json:"dimension"`
	Degree         *int                `json:"degree,omitempty"`
	Distinct       *int                `json:"distinct,omitempty"`
	Certainty      answer.Certainty    `json:"certainty"`
	Incomplete     bool                `json:"incomplete,omitempty"`
	Signs          []string            `json:"signs,omitempty"`
	Solutions      []solutionJSON      `json:"solutions"`
	Undecided      [][][]string        `json:"undecided,omitempty"`
	Warnings       []string            `json:"warnings,omitempty"`
	Representation *representationJSON `json:"rur,omitempty"`
}

type solutionJSON struct {
	Real         bool             `json:"real"`
	Multiplicity int              `json:"multiplicity"`
	Point        []coordinateJSON `json:"point"`
	// Signs has -1, 0 or 1, or null where the value is not real or not defined.
	Signs     []*answer.Sign `json:"signs,omitempty"`
	Residual  *float64       `json:"residual,omitempty"`
	Condition *float64       `json:"condition,omitempty"`
}

type coordinateJSON struct {
	Re    []string `json:"re"`
	Im    []string `json:"im,omitempty"`
	Exact string   `json:"exact,omitempty"`
}

// representationJSON has polynomials as lists of coefficients, constant term first.
type representationJSON struct {
	Unknowns     []string     `json:"unknowns"`
	Form         []string     `json:"form"`
	Minimal      []string     `json:"minimal"`
	Numerators   [][]string   `json:"numerators"`
	Denominators []string     `json:"denominators"`
	Factors      []factorJSON `json:"factors"`
}

type factorJSON struct {
	Multiplicity int      `json:"multiplicity"`
	Polynomial   []string `json:"polynomial"`
}

func boundsAsJSON(i answer.Interval) []string { return []string{i.Low.String(), i.High.String()} }

// estimateAsJSON caps an estimate, as JSON has no infinity.
func estimateAsJSON(x float64) *float64 {
	if !(x <= math.MaxFloat64) {
		x = math.MaxFloat64
	}
	return &x
}

func answerAsJSON(result *answer.Answer, withRepresentation bool) answerJSON {
	out := answerJSON{
		Variables: result.Variables, Characteristic: result.Characteristic, Dimension: result.Dimension,
		Certainty: result.Certainty, Incomplete: result.Incomplete, Signs: result.Signs, Solutions: []solutionJSON{}, Warnings: result.Warnings,
	}
	if result.Dimension <= 0 && result.Degree != answer.Uncounted {
		out.Degree, out.Distinct = &result.Degree, &result.Distinct
	}
	for _, s := range result.Solutions {
		out.Solutions = append(out.Solutions, solutionAsJSON(s, result.Characteristic))
	}
	for _, box := range result.Undecided {
		sides := make([][]string, len(box))
		for i, side := range box {
			sides[i] = boundsAsJSON(side)
		}
		out.Undecided = append(out.Undecided, sides)
	}
	if rep := result.Representation; withRepresentation && rep != nil {
		r := &representationJSON{Unknowns: result.Unknowns, Form: integersAsJSON(rep.Form), Minimal: integersAsJSON(rep.Minimal), Denominators: integersAsJSON(rep.Denominators)}
		for _, numerator := range rep.Numerators {
			r.Numerators = append(r.Numerators, integersAsJSON(numerator))
		}
		for _, factor := range rep.Factors {
			r.Factors = append(r.Factors, factorJSON{factor.Multiplicity, integersAsJSON(factor.Poly)})
		}
		out.Representation = r
	}
	return out
}

func solutionAsJSON(s answer.Solution, characteristic uint64) solutionJSON {
	out := solutionJSON{Real: s.Real, Multiplicity: s.Multiplicity}
	for _, x := range s.Point {
		c := coordinateJSON{Re: boundsAsJSON(x.Re)}
		if characteristic == 0 {
			c.Im = boundsAsJSON(x.Im)
		}
		// Equal bounds are the exact value already.
		if x.Exact != nil && c.Re[0] != c.Re[1] {
			c.Exact = x.Exact.RatString()
		}
		out.Point = append(out.Point, c)
	}
	for _, sign := range s.Signs {
		if out.Signs = append(out.Signs, nil); sign <= answer.Positive {
			out.Signs[len(out.Signs)-1] = &sign
		}
	}
	if s.Quality != nil {
		out.Residual, out.Condition = estimateAsJSON(s.Quality.Residual), estimateAsJSON(s.Quality.Condition)
	}
	return out
}

func integersAsJSON(numbers []*big.Int) []string {
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = n.String()
	}
	return texts
}
