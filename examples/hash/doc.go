// Package hash is an arithmetic hash function over a prime field, generated from hash.slp.
package hash

//go:generate go tool slpc gen hash.slp --type mod:2147483647 --func Compress
