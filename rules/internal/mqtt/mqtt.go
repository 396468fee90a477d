// Package mqtt keeps a script's connection to an MQTT broker, with bounded queues in both directions.
package mqtt

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"

	paho "github.com/eclipse/paho.mqtt.golang"
)

const (
	// MaxPayload is the most bytes of a message, in either direction.
	MaxPayload = 64 << 10
	// QueueSize is how many messages wait in each direction.
	QueueSize = 256

	maxTopic              = 1024
	patience              = 15 * time.Second
	firstRetry, lastRetry = time.Second, time.Minute
)

// Message is one message.
type Message struct {
	Topic, Payload string
	Retain         bool
}

// Options says how to reach a broker.
type Options struct {
	URL                          *url.URL
	Username, Password, ClientID string
	// Subscriptions are topic filters.
	Subscriptions []string
	// Will, if it has a topic, is published when the connection ends, in whatever way.
	Will Message
}

// Client is one connection. Its methods may be called from any goroutine.
type Client struct {
	Options
	out chan Message
	up  atomic.Bool
}

// New returns a client that has not connected yet.
func New(options Options) *Client {
	if options.ClientID == "" {
		options.ClientID = "digid" + rand.Text()[:16]
	}
	return &Client{Options: options, out: make(chan Message, QueueSize)}
}

// ParseURL reads mqtt://HOST or mqtts://HOST, with or without a port. Without a scheme it is the first.
func ParseURL(text string) (*url.URL, error) {
	if !strings.Contains(text, "://") {
		text = "mqtt://" + text
	}
	u, err := url.Parse(strings.TrimSpace(text))
	ports := map[string]string{"mqtt": "1883", "tcp": "1883", "mqtts": "8883"}
	if err != nil || ports[u.Scheme] == "" || u.Hostname() == "" || strings.Trim(u.Path, "/") != "" {
		return nil, errors.New(`the broker must be like "mqtt://127.0.0.1:1883", or "mqtts://" for TLS`)
	}
	if u.Port() == "" {
		u.Host = strings.TrimSuffix(u.Host, ":") + ":" + ports[u.Scheme]
	}
	return u, nil
}

// CheckTopic refuses what would make a broker close the connection. Only a filter may have wildcards.
func CheckTopic(topic string, filter bool) error {
	if topic == "" || len(topic) > maxTopic || !utf8.ValidString(topic) ||
		strings.ContainsFunc(topic, func(r rune) bool {
			return r < ' ' || r >= 0x7f && r <= 0x9f || r&0xfffe == 0xfffe || r >= 0xfdd0 && r <= 0xfdef
		}) {
		return fmt.Errorf("a topic is 1 to %d bytes of UTF-8, with no control character", maxTopic)
	}
	levels := strings.Split(topic, "/")
	for i, level := range levels {
		if strings.ContainsAny(level, "+#") && (!filter || level != "+" && (level != "#" || i < len(levels)-1)) {
			return fmt.Errorf("%q cannot be a topic: + and # are for subscribing, and each stands for whole levels", topic)
		}
	}
	return nil
}

// Ready says why a message could not be queued now, if before messages were queued first, or
// returns nil.
func (c *Client) Ready(before int) error {
	if !c.up.Load() {
		return errors.New("the broker is not connected")
	} else if len(c.out)+before >= QueueSize {
		return errors.New("the broker does not keep up")
	}
	return nil
}

// Publish queues a message, unless the queue is full.
func (c *Client) Publish(m Message) {
	select {
	case c.out <- m:
	default:
	}
}

// Run connects again and again until ctx ends. It calls state with nil or the reason at each change, receive
// with each message, and lost with the number of those that were too large or came too fast. They may block.
func (c *Client) Run(ctx context.Context, state func(error), receive func(Message), lost func(int)) {
	said := ""
	for pause := firstRetry; ; pause = min(2*pause, lastRetry) {
		began := time.Now()
		err := c.session(ctx, func() { said = ""; state(nil) }, receive, lost)
		if ctx.Err() != nil {
			return
		}
		if time.Since(began) > lastRetry {
			pause = firstRetry
		}
		if err.Error() != said {
			said = err.Error()
			state(err)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
	}
}

func (c *Client) session(ctx context.Context, connected func(), receive func(Message), lost func(int)) error {
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	in, dropped := make(chan Message, QueueSize), new(atomic.Int32)
	client := paho.NewClient(c.pahoOptions(ctx, end, in, dropped))
	defer client.Disconnect(250)
	if err := await(ctx, client.Connect()); err != nil {
		return fmt.Errorf("cannot connect to %s: %w", c.URL.Host, cause(err))
	}
	if err := c.subscribe(ctx, client); err != nil {
		return err
	}
	c.up.Store(true)
	defer c.up.Store(false)
	sent := make(chan struct{})
	go func() {
		defer close(sent)
		end(c.send(ctx, client))
	}()
	for connected(); ; {
		select {
		case m := <-in:
			receive(m)
		case <-sent:
			if c.Will.Topic != "" && client.IsConnectionOpen() { // a broker does not publish the will of a client that disconnects properly
				client.Publish(c.Will.Topic, 0, c.Will.Retain, c.Will.Payload).WaitTimeout(time.Second)
			}
			return fmt.Errorf("lost %s: %w", c.URL.Host, cause(context.Cause(ctx)))
		}
		if n := dropped.Swap(0); n > 0 {
			lost(int(n))
		}
	}
}

func (c *Client) pahoOptions(ctx context.Context, end func(error), in chan<- Message, dropped *atomic.Int32) *paho.ClientOptions {
	o := paho.NewClientOptions().AddBroker(c.URL.String()).SetClientID(c.ClientID).SetUsername(c.Username).SetPassword(c.Password).
		SetProtocolVersion(4).SetAutoReconnect(false).SetConnectTimeout(patience).SetWriteTimeout(patience).
		SetCustomOpenConnectionFn(dialer(ctx, dropped)).
		SetConnectionLostHandler(func(_ paho.Client, err error) { end(err) }).
		SetDefaultPublishHandler(func(_ paho.Client, m paho.Message) {
			select {
			case in <- Message{m.Topic(), string(m.Payload()), m.Retained()}:
			default:
				dropped.Add(1)
			}
		})
	if c.Will.Topic != "" {
		o.SetWill(c.Will.Topic, c.Will.Payload, 0, c.Will.Retain)
	}
	return o
}

func (c *Client) subscribe(ctx context.Context, client paho.Client) error {
	const refused = 0x80
	for _, filter := range c.Subscriptions {
		token := client.Subscribe(filter, 0, nil)
		if err := await(ctx, token); err != nil {
			return fmt.Errorf("lost %s: %w", c.URL.Host, cause(err))
		}
		for result := range maps.Values(token.(*paho.SubscribeToken).Result()) {
			if result == refused {
				return fmt.Errorf("%s refuses the subscription %q", c.URL.Host, filter)
			}
		}
	}
	return nil
}

func (c *Client) send(ctx context.Context, client paho.Client) error {
	for {
		select {
		case <-ctx.Done():
			return nil
		case m := <-c.out:
			if err := await(ctx, client.Publish(m.Topic, 0, m.Retain, m.Payload)); err != nil {
				return err
			}
		}
	}
}

func await(ctx context.Context, token paho.Token) error {
	select {
	case <-token.Done():
		return token.Error()
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(patience):
		return errors.New("no answer")
	}
}

// cause leaves out the local port, so that the same failure always has the same text.
func cause(err error) error {
	for {
		if joined, ok := err.(interface{ Unwrap() []error }); ok {
			all := joined.Unwrap()
			err = all[len(all)-1]
		} else if inner := errors.Unwrap(err); inner != nil {
			err = inner
		} else {
			return err
		}
	}
}
