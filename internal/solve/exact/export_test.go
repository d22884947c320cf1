package exact

// Forcing returns options whose first primes are the given ones: a fresh one, a teacher, and so on.
func Forcing(primes ...uint64) Options { return Options{forced: primes} }
