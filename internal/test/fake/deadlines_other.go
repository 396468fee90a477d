//go:build !unix

package fake

import "os"

func allowDeadlines(*os.File) error { return nil }
