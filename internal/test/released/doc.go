// Package released holds today's code to the promises made with version 0.1.0: a station of that version runs as it
// did, and its stored state is read whole. testdata/README.md says how the files were recorded. The tests that
// need the running daemon are in package e2e.
package released
