package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc"
	"github.com/slpc-dev/slpc/algebra/roots"
	"github.com/slpc-dev/slpc/internal/solve"
	"github.com/slpc-dev/slpc/internal/syntax"
)

type rootsFlags struct {
	answerFlags
	realOnly, ascending bool
	box                 string
}

func init() {
	register(func(a *app) *cobra.Command {
		var f rootsFlags
		c := &cobra.Command{
			Use:   "roots FILE|POLYNOMIAL",
			Short: "Find the roots of a polynomial in one unknown",
			Long: `Find the roots of a polynomial in one unknown, with their multiplicities.

The polynomial is an expression or a list of coefficients, the highest power first,
in a file or on the command line. The default method proves every digit.`,
			Example: `  slpc roots 'x^5 - x - 1' --digits 40
  slpc roots '1, 0, -2'
  slpc roots polynomial.txt --method exclusion --box -1..1,0..2`,
			Args: cobra.ExactArgs(1),
			RunE: func(c *cobra.Command, args []string) error {
				finder, err := f.finder()
				if err != nil {
					return err
				}
				f.options.Complex, f.format.noun, f.format.region = !f.realOnly, "root", f.box != ""
				return f.answer(a, c, solve.Roots(finder), func() (*slpc.Source, error) { return f.load(a, args[0]) })
			},
		}
		flags := c.Flags()
		flags.StringVar(&f.method, "method", "", "certified (the default), or in float64: aberth, companion, silva or exclusion")
		flags.BoolVar(&f.realOnly, "real", false, "list only the real roots")
		flags.BoolVar(&f.options.Complex, "complex", true, "list all roots, which is the default")
		flags.BoolVar(&f.ascending, "ascending", false, "a list of coefficients starts with the constant term")
		flags.StringVar(&f.box, "box", "", "search by exclusion only where the real and imaginary parts lie in two `ranges`, as -1..1,0..2")
		c.MarkFlagsMutuallyExclusive("real", "complex")
		f.add(c, rootsExtensions)
		return c
	})
}

// finder returns the floating-point method that the flags name, or nil for the certified one.
func (f *rootsFlags) finder() (roots.Finder, error) {
	f.realOnly = f.realOnly || !f.options.Complex
	if f.box != "" {
		if f.method != "" && f.method != "exclusion" {
			return nil, usagef("--box goes with --method exclusion; --where limits the real roots of any method")
		}
		return parseComplexBox(f.box)
	}
	finder, known := map[string]roots.Finder{
		"": nil, "certified": nil, "aberth": roots.Aberth{}, "companion": roots.Companion{}, "silva": roots.Silva{}, "exclusion": roots.Exclusion{},
	}[f.method]
	if !known {
		return nil, usagef("unknown method %q; the methods are certified, aberth, companion, silva and exclusion", f.method)
	}
	return finder, nil
}

// parseComplexBox reads the range of the real part, and that of the imaginary part, which is 0 if left out.
func parseComplexBox(text string) (roots.Finder, error) {
	mistake := usagef("--box takes ranges of the real and imaginary parts, as -1..1,0..2, not %q", text)
	var bounds [2][2]float64
	sides := strings.Split(text, ",")
	if len(sides) > len(bounds) {
		return nil, mistake
	}
	for i, side := range sides {
		low, high, _ := strings.Cut(side[strings.IndexByte(side, '=')+1:], "..")
		for k, word := range []string{low, high} {
			var err error
			if bounds[i][k], err = strconv.ParseFloat(strings.TrimSpace(word), 64); err != nil {
				return nil, mistake
			}
		}
		if !(bounds[i][0] <= bounds[i][1]) {
			return nil, mistake
		}
	}
	box := roots.Exclusion{Min: complex(bounds[0][0], bounds[1][0]), Max: complex(bounds[0][1], bounds[1][1])}
	if box.Min == box.Max {
		return nil, usagef("--box %s is a single point", text)
	}
	return box, nil
}

// fileName matches what is more likely a file that is missing than a polynomial.
var fileName = regexp.MustCompile(`^[\pL\d_/\\.:~-]*(\.\pL\w*|[\pL_]{2}[\w-]*)$`)

func (f *rootsFlags) load(a *app, argument string) (*slpc.Source, error) {
	name, data := "<argument>", []byte(argument)
	_, err := os.Stat(argument)
	if argument == "-" || err == nil || errors.Is(err, fs.ErrPermission) || fileName.MatchString(argument) {
		if name, data, err = a.read(argument); err != nil {
			return nil, err
		}
	}
	text, err := syntax.Decode(name, data)
	if err != nil {
		return nil, err
	}
	coefficients, err := coefficientList(text.Text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if coefficients != nil {
		if !f.ascending {
			slices.Reverse(coefficients)
		}
		unknown := append(slices.Clone(f.input.vars), "x")[0]
		for k, c := range coefficients {
			coefficients[k] = fmt.Sprintf("(%s)*%s^%d", c, unknown, k)
		}
		data = []byte(strings.Join(coefficients, " + "))
	}
	return f.input.parse(name, data)
}

var (
	listComment    = regexp.MustCompile(`(#|//)[^\n]*`)
	listNumber     = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?(/\d+)?$`)
	listSeparators = regexp.MustCompile(`[\s,;]+`)
)

// coefficientList returns the numbers of a text that holds nothing else, or nil.
func coefficientList(text string) ([]string, error) {
	text = strings.Trim(listComment.ReplaceAllString(strings.ReplaceAll(text, "−", "-"), ""), " \t\r\n[](){},;")
	numbers := listSeparators.Split(text, -1)
	if slices.ContainsFunc(numbers, func(word string) bool { return !listNumber.MatchString(word) }) {
		return nil, nil
	}
	separators := listSeparators.FindAllString(text, -1)
	for _, separator := range separators {
		if mark := strings.TrimSpace(separator); len(mark) > 1 || mark != strings.TrimSpace(separators[0]) {
			return nil, errors.New("the coefficients must all be separated alike, by one comma, one semicolon or spaces; is a comma a decimal comma? Write 1.5")
		}
	}
	return numbers, nil
}
