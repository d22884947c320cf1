// Package algebratest checks the templates for linear algebra, Newton's method and series against
// independent methods. It holds only tests.
package algebratest
