//go:build !linux

package ptt

import (
	"errors"
	"fmt"

	"go.bug.st/serial"
)

func openSerial(path string, idle bool) (modemLines, error) {
	// Without InitialStatusBits both lines would start raised, which keys a radio.
	port, err := serial.Open(path, &serial.Mode{InitialStatusBits: &serial.ModemOutputBits{RTS: idle, DTR: idle}})
	var problem *serial.PortError
	switch {
	case err == nil:
		return port, nil
	case errors.As(err, &problem) && problem.Code() == serial.PermissionDenied:
		return nil, errSerialPermission
	case errors.As(err, &problem) && problem.Code() == serial.InvalidSerialPort:
		return nil, fmt.Errorf("%w (%w)", errNoModemLines, err)
	}
	return nil, err
}
