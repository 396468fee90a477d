package fec

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"digid/core/ax25"
	"digid/modem/internal/hdlc"
)

// decode pushes bits as both levels and data, since each code ignores the other's.
func decode(bits []byte) (blocks []Block) {
	var d Decoder
	for _, bit := range bits {
		if b := d.Push(bit, bit); b != nil {
			blocks = append(blocks, Block{slices.Clone(b.Frame), b.Code, b.Bits})
		}
	}
	return blocks
}

func expectOne(t *testing.T, bits, frame []byte, code string) {
	t.Helper()
	if got := decode(bits); len(got) != 1 || !bytes.Equal(got[0].Frame, frame) || got[0].Code != code {
		t.Fatalf("%s, frame %x: got %x", code, frame, got)
	}
}

func packet(t testing.TB, header string, info []byte) []byte {
	t.Helper()
	frame, err := ax25.ParseText(header + ":")
	if err != nil {
		t.Fatal(err)
	}
	return append(frame, info...)
}

func il2pLevels(packet []byte) (levels []byte) {
	for _, b := range append([]byte{0x55, 0xf1, 0x5e, 0x48}, packet...) {
		for i := range 8 {
			levels = append(levels, b>>(7-i)&1)
		}
	}
	return levels
}

func TestFX25CorrectsEveryMode(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, m := range fx25Modes {
		frame := packet(t, "N0ABC>APRS", bytes.Repeat([]byte{'a'}, m.data-22))
		bits, ok := AppendFX25(nil, frame, m.code)
		if !ok || len(bits) != tagBits+8*(m.data+m.check) {
			t.Fatalf("%+v: %d bits, %v", m, len(bits), ok)
		}
		for _, i := range random.Perm(tagBits)[:tagTolerance] {
			bits[i] ^= 1
		}
		wrong := random.Perm(m.data + m.check)
		for _, i := range wrong[:m.check/2] {
			bits[tagBits+8*i+random.IntN(8)] ^= 1
		}
		expectOne(t, bits, frame, m.code)
		bits[tagBits+8*wrong[m.check/2]] ^= 1
		if got := decode(bits); got != nil {
			t.Errorf("%+v: got %x from too many errors", m, got)
		}
	}
}

func TestFX25BlockCutShortByAnother(t *testing.T) {
	frame := packet(t, "N0ABC>APRS", []byte(">second"))
	bits, _ := AppendFX25(nil, make([]byte, 200), "fx25-16")
	bits, _ = AppendFX25(bits[:300], frame, "fx25-32")
	expectOne(t, bits, frame, "fx25-32")
}

func TestFramesTooLongAreRefused(t *testing.T) {
	if bits, ok := AppendFX25(nil, make([]byte, 190), "fx25-64"); ok || bits != nil {
		t.Error("FX.25 took a frame that does not fit")
	}
	if bits, ok := AppendIL2P(nil, make([]byte, maxPayload+1)); ok || bits != nil {
		t.Error("IL2P took a frame that does not fit")
	}
}

// The three example packets of the IL2P specification, draft 0.6.
func TestIL2PSpecificationVectors(t *testing.T) {
	for ax25Hex, il2pHex := range map[string]string{
		"968264888aaee4969668908a946f81":   "26574d57f1d2a8f06af27bad23bdc07f001d2b",
		"86a24040404060969668908a94ff03f0": "6aea9cc20111fc141fda6ef25391bd476c5454",
		"968264888aaee4969668908a9465b8cf303132333435363738": "26136d028cfefbe8aa942d6a3443353c699f0c755a38a17f" +
			"a5dad8f6ea57373db12ab0de44a820d01d5a2b38",
	} {
		frame, _ := hex.DecodeString(ax25Hex)
		want, _ := hex.DecodeString(il2pHex)
		h, payload := split(frame)
		if got := appendPacket(nil, h, payload, hdlc.FCS(frame)); !bytes.Equal(got, want) {
			t.Errorf("%x:\n got %x\nwant %x", frame, got, want)
		}
		expectOne(t, il2pLevels(want), frame, IL2P)
	}
}

func TestIL2PKeepsEveryControlFieldAndPID(t *testing.T) {
	translated := 0
	for i := range 1 << 10 {
		frame := packet(t, "N0ABC-9>N0XYZ-15", []byte("hi"))
		frame[controlAt], frame[controlAt+1] = byte(i), []byte{0xf0, 0xcf, 0x00, 0x10}[i>>8]
		frame[callLen] ^= byte(i>>8&1) << 7
		frame[controlAt-1] ^= byte(i>>8&1) << 7
		levels, _ := AppendIL2P(nil, frame)
		expectOne(t, levels, frame, IL2P)
		h, _ := split(frame)
		translated += h.get(translatedField)
	}
	// Each round has 64 supervisory frames and 14 unnumbered ones without a PID. The two with
	// known PIDs add two UI frames each, and the one of them that has commands adds 128 I frames.
	if want := 4*(64+14) + 2*2 + 128; translated != want {
		t.Errorf("%d headers were translated, want %d", translated, want)
	}
}

func TestIL2PCorrectsEveryBlockEitherWayUp(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for _, size := range []int{1, 238, 239, 240, 478, 479, 1000} {
		for _, header := range []string{"N0ABC>APRS", "N0ABC>APRS,WIDE2-1"} {
			frame := packet(t, header, randomBytes(random, size))
			levels, _ := AppendIL2P(nil, frame)
			levels[random.IntN(syncBits)] ^= 1
			levels[syncBits+random.IntN(8*headerLen)] ^= 1
			for i := syncBits + 8*(headerLen+2); i < len(levels); i += 8 * 32 {
				levels[i] ^= 1
			}
			expectOne(t, levels, frame, IL2P)
			for i := range levels {
				levels[i] ^= 1
			}
			expectOne(t, levels, frame, IL2P)
		}
	}
}

func TestIL2PBackToBackWithoutTrailers(t *testing.T) {
	frame := packet(t, "N0ABC>APRS", []byte(">hello"))
	levels, _ := AppendIL2P(nil, frame)
	levels[syncBits] ^= 1
	bare := levels[:len(levels)-8*trailerLen]
	if got := decode(slices.Concat(bare, bare, bare, make([]byte, 8*trailerLen))); len(got) != 3 {
		t.Errorf("got %d of 3 frames", len(got))
	}
}

func TestIL2PHeaderThatLooksLikeASyncWord(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	sync := il2pLevels(nil)[8:]
	for {
		frame := packet(t, fmt.Sprintf("N%05d>AP%04d", random.IntN(1e5), random.IntN(1e4)), []byte(">hello"))
		levels, _ := AppendIL2P(nil, frame)
		if bytes.Contains(levels[syncBits:][:8*headerLen], sync[1:]) {
			expectOne(t, levels, frame, IL2P)
			return
		}
	}
}

func TestIL2PTrailerRefutesAWrongCorrection(t *testing.T) {
	sent := packet(t, "N0ABC>APRS", []byte(">hello"))
	h, payload := split(packet(t, "N0ABD>APRS", []byte(">hello")))
	levels := il2pLevels(appendPacket(nil, h, payload, hdlc.FCS(sent)))
	levels[40] ^= 1
	if got := decode(levels); got != nil {
		t.Errorf("got %x", got)
	}
}

func TestNoiseGivesNothingAndAllocatesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	frame := packet(t, "N0ABC>APRS", []byte(">hello"))
	bits := randomBytes(random, 1<<19)
	bits, _ = AppendFX25(bits, frame, "fx25-16")
	bits, _ = AppendIL2P(bits, frame)
	d, found := new(Decoder), 0
	allocations := testing.AllocsPerRun(12, func() {
		found = 0
		for _, bit := range bits {
			if d.Push(bit&1, bit&1) != nil {
				found++
			}
		}
	})
	if found != 2 || allocations != 0 || d.Inside() {
		t.Errorf("%d frames, %v allocations, inside a block: %v", found, allocations, d.Inside())
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add(packet(f, "N0ABC>APRS", []byte(">hello")))
	f.Add(bytes.Repeat([]byte{0xff}, 20))
	f.Fuzz(func(t *testing.T, data []byte) {
		decode(il2pLevels(data))
		if levels, ok := AppendIL2P(nil, data); ok && len(data) >= hdlc.MinFrame {
			if got := decode(levels); len(got) == 0 || !bytes.Equal(got[len(got)-1].Frame, data) {
				t.Fatalf("got %x", got)
			}
		}
	})
}

func BenchmarkPushNoise(b *testing.B) {
	noise := randomBytes(rand.New(rand.NewPCG(6, 6)), 1<<16)
	var d Decoder
	for i := 0; b.Loop(); i++ {
		bit := noise[i%len(noise)] & 1
		d.Push(bit, bit)
	}
}
