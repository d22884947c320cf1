package passes

// minHeap is a priority queue.
type minHeap[T any] struct {
	items   []T
	compare func(a, b T) int
}

func (h *minHeap[T]) push(x T) {
	h.items = append(h.items, x)
	for i := len(h.items) - 1; i > 0 && h.compare(h.items[i], h.items[(i-1)/2]) < 0; i = (i - 1) / 2 {
		h.items[i], h.items[(i-1)/2] = h.items[(i-1)/2], h.items[i]
	}
}

func (h *minHeap[T]) pop() T {
	top, last := h.items[0], len(h.items)-1
	h.items[0], h.items = h.items[last], h.items[:last]
	for i := 0; 2*i+1 < last; {
		child := 2*i + 1
		if child+1 < last && h.compare(h.items[child+1], h.items[child]) < 0 {
			child++
		}
		if h.compare(h.items[child], h.items[i]) >= 0 {
			break
		}
		h.items[i], h.items[child], i = h.items[child], h.items[i], child
	}
	return top
}
