//go:build portaudio

package audio

// #cgo pkg-config: portaudio-2.0
// #include <pa_linux_alsa.h>
import "C"

// dividePeriods sets how many periods a buffer has. PortAudio's own choice is four,
// so that a buffer long enough for a busy moment would hand over its audio late.
func dividePeriods(count int) { C.PaAlsa_SetNumPeriods(C.int(count)) }
