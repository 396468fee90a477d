//go:build !linux

package clients

import (
	"context"
	"errors"
)

func (s *server) servePTY(context.Context) error {
	return errors.New(`KISS on a pseudo-terminal needs Linux; use type = "kiss-tcp"`)
}
