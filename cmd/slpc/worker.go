package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc/internal/solve/cluster"
)

func init() {
	register(func(a *app) *cobra.Command {
		var (
			server      clusterFlags
			run         runFlags
			memory      byteSize
			forgetAfter = seconds(7 * 24 * time.Hour)
		)
		c := &cobra.Command{
			Use:   "worker --cluster URL",
			Short: "Compute for the solves that are run with --cluster",
			Long: `Compute images modulo primes for each solve or groebner that is run with --cluster on
the same NATS server. Workers may be started and stopped at any time.`,
			Args: func(_ *cobra.Command, args []string) error {
				if len(args) > 0 {
					// It is most likely the URL, and so is not repeated.
					return usagef("worker takes no arguments; the server is given by --cluster")
				}
				return nil
			},
			RunE: func(c *cobra.Command, _ []string) error {
				config, err := server.config(a, c)
				if err != nil {
					return err
				}
				if config == nil {
					return usagef("worker needs --cluster URL")
				}
				ctx := c.Context()
				defer a.hold()() // to hand its blocks back
				return cluster.Work(ctx, *config, cluster.WorkerOptions{Threads: run.threads, MaxMemory: memory.limit(), ForgetAfter: time.Duration(forgetAfter)})
			},
		}
		server.add(c, "take work from the NATS server at this `URL`")
		run.addTimeout(c)
		memory.add(c)
		run.addThreads(c)
		c.Flags().Var(&forgetAfter, "forget-after", "remove jobs from the server that have been abandoned for this long; 0 for never")
		return c
	})
}
