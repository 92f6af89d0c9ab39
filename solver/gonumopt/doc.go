// Package gonumopt makes matro a method of gonum's [optimize.Minimize]:
//
//	result, err := optimize.Minimize(problem, x0, settings, &gonumopt.Method{})
//
// It is a module of its own, so that matro's other users do not depend on gonum.
package gonumopt
