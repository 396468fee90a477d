package link

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

var usual = Timing{Frack: 3 * time.Second, RespTime: time.Second, Check: time.Minute, MaxFrame: 4, Retry: 10}

// end is a link with a channel to the other end. The channel loses, doubles and delays, but keeps the order.
type end struct {
	*Link
	got      strings.Builder
	inFlight []flying
	sent     []Frame
}

type flying struct {
	Frame
	at time.Duration
}

type pair struct {
	random      *rand.Rand
	now         time.Duration
	ends        [2]end
	timing      [2]Timing
	loss, twice float64
	delay       time.Duration
	deliver     func(side int, data string)
}

func (p *pair) owner(side int) Owner {
	e := &p.ends[side]
	return Owner{
		Deliver: func(data string) {
			if e.got.WriteString(data); p.deliver != nil {
				p.deliver(side, data)
			}
		},
		Send: func(f Frame) (time.Duration, bool) {
			if p.random.Float64() < p.loss/4 {
				return 0, false
			}
			e.sent = append(e.sent, f)
			for more := true; more; more = p.random.Float64() < p.twice {
				at := p.now + time.Duration(p.random.Int64N(int64(p.delay)+1))
				if n := len(e.inFlight); n > 0 {
					at = max(at, e.inFlight[n-1].at)
				}
				if p.random.Float64() >= p.loss {
					e.inFlight = append(e.inFlight, flying{f, at})
				}
			}
			return 100 * time.Millisecond, true
		},
	}
}

func newPair(seed uint64) *pair {
	p := &pair{random: rand.New(rand.NewPCG(seed, 0)), timing: [2]Timing{usual, usual}}
	return p
}

func (p *pair) dial() { p.ends[0].Link = Dial(p.now, p.timing[0], p.owner(0)) }

func (p *pair) run(d time.Duration) {
	for until := p.now + d; p.now < until; p.now += 50 * time.Millisecond {
		for side := range p.ends {
			e, other := &p.ends[side], &p.ends[1-side]
			for ; len(other.inFlight) > 0 && other.inFlight[0].at <= p.now; other.inFlight = other.inFlight[1:] {
				if f := other.inFlight[0].Frame; e.Link != nil {
					e.Receive(p.now, f)
				} else if f.Opens() {
					e.Link = Answer(p.now, p.timing[side], p.owner(side), f)
				}
			}
			if e.Link != nil {
				if at, ok := e.Due(); ok && at <= p.now {
					e.Run(p.now)
				}
			}
		}
	}
}

func (e *end) count(match func(Frame) bool) int {
	return len(slices.DeleteFunc(slices.Clone(e.sent), func(f Frame) bool { return !match(f) }))
}

func TestEveryByteArrivesOnceAndInOrder(t *testing.T) {
	rejects, busies := 0, 0
	for seed := range uint64(200) {
		p := newPair(seed)
		r := p.random
		p.loss, p.twice, p.delay = 0.35*r.Float64(), 0.3*r.Float64(), time.Duration(r.Int64N(int64(6*time.Second)))
		for side := range p.timing {
			p.timing[side].MaxFrame, p.timing[side].Retry = 1+r.IntN(7), 0
			p.timing[side].RespTime = time.Duration(r.Int64N(int64(2 * time.Second)))
		}
		p.dial()
		var written [2]strings.Builder
		for range 30 {
			// Only one end at a time has enough to be busy, as with a caller and a service.
			side := r.IntN(2)
			if e := &p.ends[side]; e.Link != nil && (side == 1 || e.Waiting() < busyAt/2) {
				data := make([]byte, r.IntN([]int{300, 1200}[side]))
				for i := range data {
					data[i] = byte(r.Uint32())
				}
				written[side].Write(data)
				e.Write(p.now, string(data))
			}
			p.run(time.Duration(r.Int64N(int64(5 * time.Second))))
		}
		for p.now < 3*time.Hour && (p.ends[1].Link == nil || p.ends[0].Waiting()+p.ends[1].Waiting() > 0) {
			p.run(10 * time.Second)
		}
		for side := range p.ends {
			if got, want := p.ends[1-side].got.String(), written[side].String(); got != want {
				t.Fatalf("seed %d: end %d wrote %d bytes, and %d arrived, or other ones", seed, side, len(want), len(got))
			}
			rejects += p.ends[side].count(func(f Frame) bool { return f.Body[0]&0x0f == rej })
			busies += p.ends[side].count(func(f Frame) bool { return f.Body[0]&0x0f == rnr })
		}
		p.loss = 0
		p.ends[seed%2].Close(p.now)
		p.run(time.Minute)
		for side := range p.ends {
			if _, due := p.ends[side].Due(); due || p.ends[side].state != Closed {
				t.Fatalf("seed %d: end %d is not closed", seed, side)
			}
		}
	}
	if rejects == 0 || busies == 0 {
		t.Errorf("%d REJ and %d RNR were sent, so one of them was not tested", rejects, busies)
	}
}

func connected() *pair {
	p := newPair(1)
	p.dial()
	p.run(time.Second)
	return p
}

func TestAnEndThatVanishesIsGivenUp(t *testing.T) {
	for _, data := range []string{"", "unacknowledged"} {
		p := connected()
		p.ends[0].Link, p.ends[0].inFlight = nil, nil
		e := &p.ends[1]
		e.Write(p.now, data)
		p.run(3 * time.Minute)
		polls := e.count(func(f Frame) bool { return f.Command && f.Body[0] == rr|pollFinal })
		if state, why := e.State(); state != Closed || why != "no answer" || polls < usual.Retry || polls > usual.Retry+1 {
			t.Errorf("with %q: state %d (%s) after %d polls", data, state, why, polls)
		}
	}
}

func TestAQuietLinkStaysUp(t *testing.T) {
	p := connected()
	p.run(time.Hour)
	if state, _ := p.ends[1].State(); state != Connected || len(p.ends[1].sent) < 30 || len(p.ends[1].sent) > 130 {
		t.Errorf("state %d after %d frames", state, len(p.ends[1].sent))
	}
}

func TestTheWindowIsKept(t *testing.T) {
	p := connected()
	p.ends[0].Link = nil
	p.ends[1].Write(p.now, strings.Repeat("x", 10*MaxInfo))
	p.run(time.Second)
	if n := p.ends[1].count(func(f Frame) bool { return len(f.Body) == 2+MaxInfo }); n != usual.MaxFrame {
		t.Errorf("%d frames were sent", n)
	}
}

func TestRefusals(t *testing.T) {
	for request, want := range map[Frame]string{
		{true, "\x7f"}:      "\x97\x7f\x00\x01", // SABME: FRMR
		{true, "\x3f"}:      "\x1f",             // SABM: DM
		{true, "\x43"}:      "\x0f",             // DISC
		{true, "\x11"}:      "\x1f",             // a poll
		{true, "\x00\xf0a"}: "",
		{false, "\x1f"}:     "", // or two stations would refuse each other for ever
	} {
		if got, ok := Refusal(request); ok != (want != "") || ok && (got.Body != want || got.Command) {
			t.Errorf("%q got %q, %v", request.Body, got.Body, ok)
		}
	}
}

// FuzzReceive gives a link any frames. It must answer only with frames that it could take itself, and come to rest.
func FuzzReceive(f *testing.F) {
	f.Add([]byte("\x3f\x01\x10\x01\x31\x00\x29\x00\x05\x00\x53\x01"))
	f.Add([]byte("\x00\x03\x22\x03\x87\x00"))
	f.Fuzz(func(t *testing.T, script []byte) {
		p := connected()
		p.ends[0].Link = nil
		e := &p.ends[1]
		p.deliver = func(_ int, data string) { e.Write(p.now, strings.Repeat(data, 200)) }
		for ; len(script) >= 2; script = script[2:] {
			if f := frame(script[1]&1 == 1, script[0], "\xf0ab"[:script[1]>>1&3]); !e.Restarts(f) {
				e.Receive(p.now, f)
			}
			p.run(time.Duration(script[1]>>3) * 100 * time.Millisecond)
			if e.Waiting() > busyAt+400 || len(e.window) > usual.MaxFrame {
				t.Fatalf("%d bytes wait, in %d frames", e.Waiting(), len(e.window))
			}
		}
		p.run(5 * time.Minute)
		if _, due := e.Due(); due || e.state != Closed {
			t.Errorf("the link is in state %d", e.state)
		}
	})
}
