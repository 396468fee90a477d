package mqtt

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"
)

func guarded(stream []byte) (passed []byte, skipped int) {
	g := &guard{in: bufio.NewReader(iotest.HalfReader(bytes.NewReader(stream))), skipped: new(atomic.Int32)}
	passed, _ = io.ReadAll(g)
	return passed, int(g.skipped.Load())
}

func TestOnlyPacketsThatAreTooLargeAreSkipped(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var stream, want []byte
		large := 0
		for _, size := range rapid.SliceOfN(rapid.SampledFrom([]int{0, 1, 127, 128, 16384, MaxPayload, maxPacket, 200_000}), 0, 5).Draw(t, "sizes") {
			packet := append(binary.AppendUvarint([]byte{0x30}, uint64(size)), bytes.Repeat([]byte{0xff}, size)...)
			if stream = append(stream, packet...); size < maxPacket {
				want = append(want, packet...)
			} else {
				large++
			}
		}
		if got, skipped := guarded(stream); !bytes.Equal(got, want) || skipped != large {
			t.Fatalf("%d of %d bytes passed, and %d of %d packets were skipped", len(got), len(want), skipped, large)
		}
	})
}

func FuzzGuard(f *testing.F) {
	f.Add([]byte("\x30\xff\xff\xff\x7fabc"))
	f.Add([]byte("HTTP/1.1 400 Bad Request\xff\xff\xff\xff\xff"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		if got, _ := guarded(stream); len(got) > len(stream) {
			t.Errorf("%q became %q", stream, got)
		}
	})
}

func TestTopics(t *testing.T) {
	for topic, want := range map[string][2]bool{
		"a/b": {true, true}, "a/+/b": {false, true}, "a/#": {false, true}, "a/#/b": {}, "a+": {}, "": {}, "a\x00": {}, "\xff": {},
	} {
		if got := [2]bool{CheckTopic(topic, false) == nil, CheckTopic(topic, true) == nil}; got != want {
			t.Errorf("%q is taken as a topic and as a filter: %v", topic, got)
		}
	}
}
