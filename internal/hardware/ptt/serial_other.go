//go:build !linux

package ptt

func prepareLines(string, bool) (done func()) { return func() {} }
