// Package helper starts this same program again for a job that needs a process of its own,
// and the outside programs that run beside the station.
package helper

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
)

// flag comes first on a helper's command line. A program that does not call [Run], such as a
// test binary, refuses it as an unknown flag and so does not do its usual work twice.
const flag = "--helper="

// Job is work for a helper process, with a request of type T that travels as JSON.
type Job[T any] struct {
	Name string
	Do   func(request T) error
}

// Command returns the command line that does the job.
func (j Job[T]) Command(request T) ([]string, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, fmt.Errorf("cannot find this program's own file: %w", err)
	}
	text, err := json.Marshal(request)
	return []string{self, flag + j.Name, string(text)}, err
}

// Run does the job and exits if that is what this process was started for. Otherwise it returns.
func (j Job[T]) Run() {
	if len(os.Args) != 3 || os.Args[1] != flag+j.Name {
		return
	}
	var request T
	err := json.NewDecoder(strings.NewReader(os.Args[2])).Decode(&request)
	if err == nil {
		err = j.Do(request)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}
