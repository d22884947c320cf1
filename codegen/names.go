package codegen

import (
	"fmt"
	"go/doc/comment"
	"go/token"
	"go/types"
	"hash/fnv"
	"strings"
	"unicode"

	"github.com/dave/jennifer/jen"
)

// Text from the input reaches Go source in three ways only: as a string literal, through identifier,
// and through docComment.

// identifier returns the Go identifier nearest to a name.
func identifier(name string) string {
	id := strings.Map(func(r rune) rune {
		switch {
		case '₀' <= r && r <= '₉':
			return r - '₀' + '0'
		case r == ',':
			return '_'
		case r == '_' || unicode.IsDigit(r) || unicode.IsLetter(r):
			return r
		}
		return -1
	}, strings.ReplaceAll(name, "][", ","))
	if id == "_" || !token.IsIdentifier(id) && !token.IsKeyword(id) {
		return "v" + id
	}
	return id
}

// scope hands out local names that hide nothing which generated code uses.
type scope struct {
	g     *generator
	taken map[string]int
}

func (g *generator) newScope() *scope { return &scope{g, map[string]int{}} }

func (s *scope) reserved(id string) bool {
	return token.IsKeyword(id) || types.Universe.Lookup(id) != nil || s.g.declared[id] || s.g.runtime.reserves(id) ||
		id == "math" || id == "cmplx" || id == "big" || id == "testing" || id == "T" && s.g.Type.Kind == Generic ||
		s.g.Type.Kind == Named && (id == s.g.typeAlias() || id == s.g.Type.Name)
}

// name returns an unused identifier like the given name.
func (s *scope) name(like string) string {
	base := identifier(like)
	if strings.HasPrefix(base, "slpc") {
		base = "_" + base
	}
	for id := base; ; {
		if s.taken[id] == 0 && !s.reserved(id) {
			s.taken[id] = 1
			return id
		}
		s.taken[base]++
		id = fmt.Sprint(base, "_", s.taken[base])
	}
}

// typeAlias is the name under which the package of a Named type is imported.
func (g *generator) typeAlias() string {
	name := g.Type.methods.packageName
	if jen.IsReservedWord(name) || g.runtime.reserves(name) || name == "testing" || len(name) < 3 {
		return name + "pkg"
	}
	return name
}

func baseName(path string) string {
	return path[strings.LastIndexAny(path, `/\`)+1:]
}

// fileStem returns a start for file names that every system takes and the go command does not skip.
func fileStem(source string) string {
	if dot := strings.LastIndexByte(source, '.'); dot > 0 {
		source = source[:dot]
	}
	foreign := false
	stem := strings.Trim(strings.Map(func(r rune) rune {
		if r = unicode.ToLower(r); 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		foreign = foreign || r > unicode.MaxASCII
		return '_'
	}, source), "_")
	const longest = 64
	if foreign || stem == "" || len(stem) > longest {
		hash := fnv.New32a()
		fmt.Fprint(hash, source)
		stem = strings.TrimLeft(fmt.Sprintf("%s_%08x", stem[:min(len(stem), longest)], hash.Sum32()), "_")
	}
	return stem
}

// docComment returns text as comment lines that no tool reads as a directive, laid out as gofmt would.
func docComment(text string) *jen.Statement {
	text = strings.Map(func(r rune) rune {
		if r != '\n' && r != '\t' && !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, strings.ToValidUTF8(text, "?"))
	text = strings.NewReplacer("+build", "+ build", "//go:", "// go:").Replace(text)
	// One round of gofmt's layout does not always settle.
	for range 3 {
		text = string(new(comment.Printer).Comment(new(comment.Parser).Parse(text)))
	}
	lines := jen.Null()
	for line := range strings.Lines(text) {
		if line = strings.TrimRight(line, " \t\n"); line != "" && line[0] != '\t' {
			line = " " + line
		}
		lines.Comment("//" + line).Line()
	}
	return lines
}
