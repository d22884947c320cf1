// Package docs holds the manual. Its test runs every command and program that the pages show.
package docs

//go:generate go tool slpc solve curves.txt --plot curves.svg
