package audio

import (
	"io"

	"digid/internal/hardware/helper"
)

// StartCommand runs a line of shell in dir, and returns its output as bytes, for samples that are no audio.
// An error of Read holds the last lines that the command printed. Close ends the command, and a Read that waits.
func StartCommand(command, dir string) (io.ReadCloser, error) {
	p, err := spawn(program{name: "the command", args: helper.Shell(command), dir: dir}, record)
	if err != nil {
		return nil, err
	}
	return commandOutput{p}, nil
}

type commandOutput struct{ *process }

func (c commandOutput) Read(data []byte) (int, error) {
	n, err := c.pipe.Read(data)
	if err != nil {
		err = c.failure(err)
	}
	return n, err
}

func (c commandOutput) Close() error {
	c.close(0)
	return nil
}
