package family

// twister is MT19937 seeded as Python seeds it, so that "quadrics n" is the system that
// random.Random(n).randint(-99, 99) gives there, and can be made again for any peer.
type twister struct {
	state [624]uint32
	next  int
}

func newTwister(seed uint32) *twister {
	t := &twister{}
	s := &t.state
	s[0] = 19650218
	for i := 1; i < len(s); i++ {
		s[i] = 1812433253*(s[i-1]^s[i-1]>>30) + uint32(i)
	}
	for round, i := 0, 1; round < 2*len(s)-1; round++ {
		if previous := s[i-1] ^ s[i-1]>>30; round < len(s) {
			s[i] = s[i] ^ previous*1664525 + seed
		} else {
			s[i] = s[i] ^ previous*1566083941 - uint32(i)
		}
		if i++; i == len(s) {
			s[0], i = s[len(s)-1], 1
		}
	}
	s[0] = 1 << 31
	return t
}

func (t *twister) uint32() uint32 {
	s, i := &t.state, t.next
	t.next = (i + 1) % len(s)
	y := s[i]&(1<<31) | s[t.next]&(1<<31-1)
	y = s[(i+397)%len(s)] ^ y>>1 ^ y&1*0x9908b0df
	s[i] = y
	y ^= y >> 11
	y ^= y << 7 & 0x9d2c5680
	y ^= y << 15 & 0xefc60000
	return y ^ y>>18
}

func (t *twister) below199() int {
	for {
		if n := int(t.uint32() >> 24); n < 199 {
			return n
		}
	}
}
