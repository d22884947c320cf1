package main

import "github.com/spf13/cobra"

func init() {
	solveExtensions = append(solveExtensions, func(c *cobra.Command) solveHooks {
		var texts []string
		addNonzero(c, &texts)
		return solveHooks{before: func(r *solveRun) error {
			inequations, err := lowerNonzero(r.ctx, texts, r.source)
			r.nonZero = append(r.nonZero, inequations...)
			return err
		}}
	})
}
