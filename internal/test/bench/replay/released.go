package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// releasedCommit is version 0.1.0.
const releasedCommit = "3cd3e39"

// buildReleased builds that commit in a folder, and returns the program.
func buildReleased(dir string) (string, error) {
	archive, err := output(exec.Command("git", "archive", "--format=zip", releasedCommit))
	if err != nil {
		return "", fmt.Errorf("%w\nRun this at the top of a clone with its whole history, or name a program with -released", err)
	}
	files, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return "", err
	}
	if err := os.CopyFS(dir, files); err != nil {
		return "", err
	}
	build := exec.Command("go", "build", "-buildvcs=false", "-o", "digid", "./cmd/digid")
	build.Dir = dir
	_, err = output(build)
	return filepath.Join(dir, "digid"), err
}
