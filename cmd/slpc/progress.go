package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/term"
)

// statusLine is one line of progress, rewritten in place, on a terminal only.
type statusLine struct {
	mutex    sync.Mutex
	terminal *os.File
	due      time.Time
	shown    bool
}

func (s *statusLine) attach(w io.Writer) {
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		s.terminal, s.due = f, time.Now().Add(300*time.Millisecond) // quick commands stay quiet
	}
}

// progress shows what a command is doing. It may be called often and from any goroutine.
func (a *app) progress(format string, args ...any) {
	s := &a.status
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.terminal == nil || time.Now().Before(s.due) {
		return
	}
	line := []rune(fmt.Sprintf(format, args...))
	if width, _, err := term.GetSize(int(s.terminal.Fd())); err == nil && width > 0 {
		line = line[:min(len(line), width-1)]
	}
	fmt.Fprintf(s.terminal, "\r%s\x1b[K", string(line))
	s.due, s.shown = time.Now().Add(100*time.Millisecond), true
}

func (s *statusLine) clear() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.shown {
		fmt.Fprint(s.terminal, "\r\x1b[K")
		s.shown = false
	}
}

// note writes a line for people, such as a warning, to standard error.
func (a *app) note(format string, args ...any) {
	a.status.clear()
	fmt.Fprintf(a.stderr, format+"\n", args...)
}

// output is standard output, which takes the progress line away before it writes.
type output struct {
	io.Writer
	status *statusLine
}

func (o output) Write(data []byte) (int, error) {
	o.status.clear()
	return o.Writer.Write(data)
}
