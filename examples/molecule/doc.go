// Package molecule finds the 16 conformations of a ring of six atoms, all real, in three ways:
//
//	slpc solve molecule.slp --method eigen
//	slpc solve molecule.slp --hidden z
//	slpc solve molecule.slp --box -20..20
//
// Mourrain and Prieto, whose ring this is, tabulate some coordinates to only three or four correct
// digits. To ten, the sizes that occur are 0.3320730984, 0.7795480451, 4.625181601 and 10.85770360.
package molecule
