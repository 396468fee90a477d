//go:build portaudio && !linux

package audio

func dividePeriods(int) {}
