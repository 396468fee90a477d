package ax25_test

import (
	"fmt"
	"log"

	"digid/core/ax25"
)

// A frame is read, and its first hop is marked as used.
func Example() {
	data, err := ax25.ParseText("N0ABC-9>APRS,N0DIG-1,WIDE2-1:>hello")
	if err != nil {
		log.Fatal(err)
	}
	frame, err := ax25.Parse(data)
	if err != nil {
		log.Fatal(err)
	}
	frame.Path[frame.Used()].Marked = true
	fmt.Println(frame.Source, frame.Info())
	fmt.Println(frame, len(frame.Bytes()))
	// Output:
	// N0ABC-9 >hello
	// N0ABC-9>APRS,N0DIG-1*,WIDE2-1:>hello 36
}
