package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"
)

// grace is how long a command has to stop by itself after an interrupt or its time limit.
const grace = 700 * time.Millisecond

// abandoned is the cause for which a command that is still running was left behind.
type abandoned struct{ error }

func (a abandoned) Unwrap() error { return a.error }

// supervise runs a command under its --timeout. Some steps cannot be stopped, such as a read from a
// terminal or one huge product, so a command that outlasts the grace is left to end with the process.
func (a *app) supervise(c *cobra.Command, body func() error) error {
	ctx := c.Context()
	if flag := c.Flags().Lookup("timeout"); flag != nil {
		if limit := time.Duration(*flag.Value.(*seconds)); limit > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, limit)
			defer cancel()
			c.SetContext(ctx)
		}
	}
	done := make(chan error, 1)
	go func() { done <- body() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return err
	case <-time.After(grace):
	}
	a.undisturbed.Lock()
	return abandoned{ctx.Err()}
}

// hold keeps the process alive until release is called, for work that must not be left half done.
func (a *app) hold() (release func()) {
	a.undisturbed.RLock()
	return a.undisturbed.RUnlock
}
