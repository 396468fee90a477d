//go:build !linux

package audio

import "os"

// shrinkPipe returns the most bytes that a pipe holds; only Linux can make one smaller.
func shrinkPipe(*os.File) int { return 64 << 10 }
