// The driver runs kernels as the file that it is given asks. Every number is a little-endian word.
package main

import (
	"os"
	"unsafe"
)

type element interface{ float32 | float64 | uint64 }

var request, reply []uint64

func next() uint64 {
	word := request[0]
	request = request[1:]
	return word
}

func decode[T element](word uint64) T { return *(*T)(unsafe.Pointer(&word)) }

func encode[T element](x T) (word uint64) {
	*(*T)(unsafe.Pointer(&word)) = x
	return word
}

// serve reads a mode, a number of lanes and the inputs. It replies with the lanes done and then, for
// each of those, the outputs and the verdict.
func serve[T element](inputs, outputs int, batch func(int, [][]T, [][]T, []bool) int, point func(out, in []T) (bool, bool)) func() {
	const batchApart, batchAliased, pointAliased, margin, untouched = 0, 1, 2, 20, 77
	return func() {
		mode, n := next(), int(next())
		columns, ok := make([][]T, inputs+outputs), make([]bool, n+margin)
		for i := range columns {
			columns[i] = make([]T, n+margin)
			for k := range columns[i] {
				if columns[i][k] = untouched; i < inputs && k < n {
					columns[i][k] = decode[T](next())
				}
			}
		}
		in, out, done := columns[:inputs], columns[inputs:], 0
		for i := 0; mode == batchAliased && i < min(inputs, outputs); i++ {
			out[i] = in[inputs-1-i]
		}
		if mode != pointAliased {
			done = batch(n, out, in, ok)
		}
		for memory := make([]T, max(inputs, outputs)); mode == pointAliased && point != nil && done < n; done++ {
			for i := range in {
				memory[i] = in[i][done]
			}
			ran := false
			if ok[done], ran = point(memory, memory); !ran {
				break
			}
			for i := range out {
				out[i][done] = memory[i]
			}
		}
		reply = append(reply, uint64(done))
		for k := range done {
			for _, column := range out {
				reply = append(reply, encode(column[k]))
			}
			reply = append(reply, uint64(*(*byte)(unsafe.Pointer(&ok[k]))))
		}
		for k := done; k < n+margin; k++ {
			for _, column := range out {
				if (mode == batchApart || k >= n) && (column[k] != untouched || ok[k]) {
					panic("a kernel wrote past the lanes that it reported")
				}
			}
		}
	}
}

func main() {
	data, err := os.ReadFile(os.Args[1])
	if err != nil {
		panic(err)
	}
	for request = unsafe.Slice((*uint64)(unsafe.Pointer(&data[0])), len(data)/8); len(request) > 0; {
		kernels[next()]()
	}
	if _, err := os.Stdout.Write(unsafe.Slice((*byte)(unsafe.Pointer(&reply[0])), 8*len(reply))); err != nil {
		panic(err)
	}
}
