package modem_test

import (
	"fmt"
	"log"
	"time"

	"digid/core/ax25"
	"digid/modem"
)

// A packet becomes audio, and is heard again.
func Example() {
	config := modem.Config{Baud: 1200, Rate: 48000}
	transmitter, err := modem.NewTransmitter(config)
	if err != nil {
		log.Fatal(err)
	}
	receiver, err := modem.NewReceiver(config, func(f modem.Frame) { fmt.Println(ax25.Format(f.Data)) })
	if err != nil {
		log.Fatal(err)
	}
	frame, err := ax25.ParseText("N0ABC-9>APRS,WIDE1-1:>hello")
	if err != nil {
		log.Fatal(err)
	}
	receiver.Write(transmitter.Modulate([][]byte{frame}, 300*time.Millisecond, 30*time.Millisecond))
	receiver.Flush()
	// Output: N0ABC-9>APRS,WIDE1-1:>hello
}
