// Command surface evaluates an implicit surface over a grid in batches, draws it, and measures its volume.
package main

//go:generate go tool slpc gen surface.slp --type float32

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// The grid is a cube of this half-width, with depth samples along each line of sight.
const (
	reach   = 3
	columns = 64
	rows    = 30
	depth   = 512
)

func coordinate(i, n int) float32 { return reach * (2*(float32(i)+0.5)/float32(n) - 1) }

// render returns the picture and the volume inside the surface.
func render() (picture string, volume float64) {
	xs, ys, zs, field := make([]float32, depth), make([]float32, depth), make([]float32, depth), make([]float32, depth)
	for k := range zs {
		zs[k] = -coordinate(k, depth)
	}
	inside := func(f float32) bool { return f < 0 }
	var lines []string
	for row := range rows {
		line := []byte(strings.Repeat(" ", columns))
		for column := range line {
			for k := range depth {
				xs[k], ys[k] = coordinate(column, columns), -coordinate(row, rows)
			}
			FieldBatch(field, xs, ys, zs)
			if hit := slices.IndexFunc(field, inside); hit >= 0 {
				line[column] = shade(xs[hit], ys[hit], zs[hit])
			}
			for _, f := range field {
				if inside(f) {
					volume += 8.0 * reach * reach * reach / (rows * columns * depth)
				}
			}
		}
		lines = append(lines, strings.TrimRight(string(line), " "))
	}
	return strings.Trim(strings.Join(lines, "\n"), "\n"), volume
}

// shade lights a point of the surface from the upper left.
func shade(x, y, z float32) byte {
	const shades = ".,-~:;=!*#$@"
	var n [3]float32
	Normal(&n, x, y, z)
	facing := float64(-0.36*n[0]+0.48*n[1]+0.8*n[2]) / math.Sqrt(float64(n[0]*n[0]+n[1]*n[1]+n[2]*n[2]))
	return shades[int(max(facing, 0)*float64(len(shades)-1))]
}

func main() {
	picture, volume := render()
	fmt.Printf("%s\nvolume: %.1f\n", picture, volume)
}
