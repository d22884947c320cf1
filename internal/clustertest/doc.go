// Package clustertest tests checkpoints and clusters with real processes: a NATS server on loopback,
// workers and coordinators, which it starts and kills. It is a module of its own so that slpc does not
// require the server. Run it with "go test" in this folder.
package clustertest
