// Package sixring finds the conformations of a ring of six atoms, after Mourrain and Prieto.
package sixring

//go:generate go tool slpc gen sixring.slp
