// Package version holds the number of this release.
package version

// Number is the release. A package build may set it with the linker's -X flag.
var Number = "0.2.0"
