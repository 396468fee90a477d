// Package e2e tests the built daemon as a user runs it, against real peers on loopback.
package e2e
