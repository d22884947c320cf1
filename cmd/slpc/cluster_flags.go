package main

import (
	"errors"
	"os"
	"regexp"

	"github.com/spf13/cobra"

	"github.com/slpc-dev/slpc/internal/solve/cluster"
)

// authVariable keeps a password out of the list of processes.
const authVariable = "SLPC_CLUSTER_AUTH"

// clusterFlags say how to reach a NATS server.
type clusterFlags struct{ cluster.Config }

func (f *clusterFlags) add(c *cobra.Command, usage string) {
	flags := c.Flags()
	flags.StringVar(&f.URL, "cluster", "", usage+"; "+authVariable+" may hold user:password or a token")
	flags.StringVar(&f.Credentials, "cluster-creds", "", "NATS credentials or NKey seed `file`")
	flags.StringVar(&f.CA, "cluster-ca", "", "PEM `file` of the authority that signed the server's certificate")
	flags.StringVar(&f.Cert, "cluster-cert", "", "PEM `file` of the client's certificate")
	flags.StringVar(&f.Key, "cluster-key", "", "PEM `file` of the client's key")
	// The error for a misspelt flag may quote its value.
	c.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		return errors.New(regexp.MustCompile(`(?s)(://|=).*@`).ReplaceAllString(err.Error(), "${1}...@"))
	})
}

// config returns nil without --cluster.
func (f *clusterFlags) config(a *app, c *cobra.Command) (*cluster.Config, error) {
	if !c.Flags().Changed("cluster") {
		if f.Credentials+f.CA+f.Cert+f.Key != "" {
			return nil, usagef("--cluster-creds, --cluster-ca, --cluster-cert and --cluster-key go with --cluster")
		}
		return nil, nil
	}
	if err := f.Validate(); err != nil {
		return nil, usageError{err}
	}
	f.Auth, f.Note = os.Getenv(authVariable), a.tell
	return &f.Config, nil
}
