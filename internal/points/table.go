package points

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/slpc-dev/slpc/internal/syntax"
	"github.com/slpc-dev/slpc/ir"
)

// Row is a point of a table and the line that it stands on.
type Row struct {
	Line int
	// Values exist in the domain that the table was read for.
	Values []*big.Rat
}

// cell is trimmed text and where it starts.
type cell struct {
	text string
	at   syntax.Pos
}

type record struct {
	line  int
	cells []cell
}

// table is a file cut at one delimiter. columns holds, for each name, the index of its cell.
type table struct {
	source    *syntax.Source
	delimiter rune
	width     int
	columns   []int
	records   []record
}

// Read reads a table of points as spreadsheets save it. The header is the first row that has every name,
// in any order; rows above it and other columns are passed over. Without a header, each row has exactly
// the values, in order.
func Read(name string, data []byte, names []string, domain ir.Domain) ([]Row, error) {
	source, err := syntax.Decode(name, data)
	if err != nil {
		return nil, err
	}
	t, err := findTable(source, names)
	if err != nil {
		return nil, err
	}
	mark, err := t.decimalMark()
	if err != nil {
		return nil, err
	}
	rows := make([]Row, len(t.records))
	for i, r := range t.records {
		rows[i] = Row{r.line, make([]*big.Rat, len(names))}
		for k, column := range t.columns {
			c := r.cells[column]
			if rows[i].Values[k], err = number(c.text, mark, domain); err != nil {
				return nil, source.ErrorAt(c.at, fmt.Errorf("the value of %s: %w", names[k], err))
			}
		}
		t.records[i].cells = nil
	}
	return rows, nil
}

// narrow reads the full-width digits and marks of East Asian input methods.
func narrow(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return '０' <= r && r <= '９' }) {
		return text
	}
	return width.Fold.String(text)
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

// cut returns the first rows, up to limit, that are neither blank nor comments, without their
// last cells if those are empty.
func cut(source *syntax.Source, delimiter rune, limit int) (records []record) {
	starts := []int{0}
	for line := range strings.Lines(source.Text) {
		starts = append(starts, starts[len(starts)-1]+len(line))
	}
	reader := csv.NewReader(strings.NewReader(source.Text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, -1, true, delimiter != '\t'
	for len(records) < limit {
		fields, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		r := record{cells: make([]cell, 0, len(fields))}
		for i, field := range fields {
			line, column := reader.FieldPos(i)
			text := strings.TrimFunc(narrow(field), isBlank)
			if r.line == 0 {
				r.line = line
			}
			// A header may have A[0,1] without quotes.
			if n := len(r.cells) - 1; n >= 0 && strings.Count(r.cells[n].text, "[") > strings.Count(r.cells[n].text, "]") && isIndexPart(text) {
				r.cells[n].text += "," + text
				continue
			}
			r.cells = append(r.cells, cell{text, syntax.Pos(min(starts[line-1]+column-1, len(source.Text)))})
		}
		for len(r.cells) > 0 && r.cells[len(r.cells)-1].text == "" {
			r.cells = r.cells[:len(r.cells)-1]
		}
		if len(r.cells) > 0 && !isComment(r.cells[0].text) {
			records = append(records, r)
		}
	}
	return records
}

// isComment also passes over the fence of pasted Markdown. A spreadsheet's error value, such as #DIV/0!, is no comment.
func isComment(first string) bool {
	return first == "#" || strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "```")
}

func isIndexPart(text string) bool { return text != "" && strings.Trim(text, "0123456789]") == "" }

// fold drops letter case. In capitals, ß is SS.
func fold(name string) string { return strings.ReplaceAll(strings.ToLower(name), "ß", "ss") }

// match returns the column of each name in a row, or -1, and the first name that stands twice.
// Letter case counts only where it tells names apart.
func match(r record, names []string) (columns []int, twice *cell) {
	exact, folded, alike := map[string][]int{}, map[string][]int{}, map[string]int{}
	for i, c := range r.cells {
		name := syntax.Normalize(syntax.Legible(c.text))
		exact[name], folded[fold(name)] = append(exact[name], i), append(folded[fold(name)], i)
	}
	for _, name := range names {
		alike[fold(name)]++
	}
	for _, name := range names {
		found := exact[name]
		if found == nil && alike[fold(name)] == 1 {
			found = folded[fold(name)]
		}
		if len(found) > 1 && twice == nil {
			twice = &r.cells[found[1]]
		}
		columns = append(columns, append(found, -1)[0])
	}
	return columns, twice
}

func findTable(source *syntax.Source, names []string) (*table, error) {
	const headerReach = 100 // rows
	var bare *table
	missing, nearest := names, syntax.Pos(0)
	// Semicolons and tabs come before commas, which in such files are decimal marks.
	for _, delimiter := range ";\t,| " {
		t := &table{source: source, delimiter: delimiter, records: cut(source, delimiter, headerReach)}
		for i, r := range t.records {
			columns, twice := match(r, names)
			if !slices.Contains(columns, -1) {
				if twice != nil {
					return nil, source.ErrorAt(twice.at, fmt.Errorf("there are two columns called %s", twice.text))
				}
				t.width, t.columns, t.records = len(r.cells), columns, cut(source, delimiter, math.MaxInt)[i+1:]
				return t, t.checkRows(names)
			}
			var absent []string
			for k, column := range columns {
				if column < 0 {
					absent = append(absent, names[k])
				}
			}
			if len(absent) < len(missing) {
				missing, nearest = absent, r.cells[0].at
			}
		}
		if bare == nil && len(t.records) > 0 && len(t.records[0].cells) == len(names) && !slices.ContainsFunc(t.records[0].cells, isWord) {
			bare = t
		}
	}
	if bare == nil || len(missing) < len(names) {
		advice := "its header must name every input"
		if strings.TrimSpace(source.Text) == "" {
			advice = "the file is empty"
		} else if !utf8.ValidString(source.Text) {
			advice += ", in UTF-8 if a name has letters beyond ASCII"
		}
		return nil, source.ErrorAt(nearest, fmt.Errorf("the table has no column for %s; %s", list(missing), advice))
	}
	bare.records = cut(source, bare.delimiter, math.MaxInt)
	for bare.width = 0; bare.width < len(names); bare.width++ {
		bare.columns = append(bare.columns, bare.width)
	}
	return bare, bare.checkRows(names)
}

func isWord(c cell) bool {
	return strings.ContainsFunc(c.text, func(r rune) bool { return unicode.IsLetter(r) && r != 'e' && r != 'E' })
}

func (t *table) checkRows(names []string) error {
	for _, r := range t.records {
		if len(r.cells) > t.width {
			return t.source.ErrorAt(r.cells[t.width].at, fmt.Errorf("the row has %d cells where the table has %d columns; "+
				"a file with decimal commas needs semicolons between its cells", len(r.cells), t.width))
		}
		for k, column := range t.columns {
			if column >= len(r.cells) || r.cells[column].text == "" {
				return t.source.ErrorAt(r.cells[min(column, len(r.cells)-1)].at, fmt.Errorf("the row has no value for %s", names[k]))
			}
		}
	}
	return nil
}
