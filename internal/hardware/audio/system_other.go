//go:build !linux

package audio

import "os"

// Only Linux tells what a child has open, and lets the writer of a pipe ask how much it holds.

func playsDirectly(int) bool { return false }

func unread(*os.File) int { return 0 }
