package aprs_test

import (
	"fmt"
	"log"

	"digid/core/aprs"
	"digid/core/ax25"
)

// A position is read, and written again in the compressed form.
func Example() {
	frame, err := ax25.ParseInternet("N0ABC-9>APRS:!4903.50N/07201.75W>on the road")
	if err != nil {
		log.Fatal(err)
	}
	content := aprs.Decode(frame)
	position, _ := content.SenderPosition()
	fmt.Printf("%s at %.4f, %.4f: %s\n", content.Kind, position.Latitude, position.Longitude, content.Comment)
	compressed, err := position.Compressed(content.Symbol)
	fmt.Println(len(compressed), err)
	// Output:
	// position at 49.0583, -72.0292: on the road
	// 13 <nil>
}
