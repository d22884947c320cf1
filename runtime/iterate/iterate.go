// Package iterate runs the loops of generated code whose length depends on data.
package iterate

// Until calls step until it reports that it is done, at most limit times, and reports whether it did.
func Until(limit int, step func() (done bool)) bool {
	for range limit {
		if step() {
			return true
		}
	}
	return false
}
