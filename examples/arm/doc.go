// Package arm is the inverse kinematics of an arm with three joints, solved exactly from its
// forward kinematics as written, with sines and cosines:
//
//	slpc solve arm.slp --func Reach --at 'target=[2/5,3/10,3/5]'
//
// The generated [Hand] takes each answer back to the target.
package arm

//go:generate go tool slpc gen arm.slp --func Hand --no-asm
