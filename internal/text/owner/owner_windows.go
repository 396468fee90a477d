package owner

import "io/fs"

// On Windows a new file inherits its folder's rights by itself.

func isRoots(fs.FileInfo) bool { return false }

func other(string) (uid, gid int, ok bool) { return 0, 0, false }
