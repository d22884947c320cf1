// Command input prints a benchmark input: "input katsura 10 [characteristic]" or "input resultant 7 5".
package main

import (
	"fmt"
	"os"
	"strconv"

	"github.com/slpc-dev/slpc/internal/family"
)

func main() {
	args := append(os.Args[1:], "0", "0", "0")
	n, errN := strconv.Atoi(args[1])
	last, errLast := strconv.ParseUint(args[2], 10, 64)
	valid := errN == nil && errLast == nil && n > 1
	switch args[0] {
	case "resultant":
		if valid && uint64(n)+last <= 22 {
			fmt.Print(family.Resultant(n, int(last)))
			return
		}
	case "katsura", "cyclic", "eco", "noon", "wright", "heat", "quadrics":
		if valid {
			fmt.Print(family.System(args[0], n, last))
			return
		}
	}
	fmt.Fprintln(os.Stderr, "usage: input katsura|cyclic|eco|noon|wright|heat|quadrics N [CHARACTERISTIC]\n       input resultant M N")
	os.Exit(2)
}
