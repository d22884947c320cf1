package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// requestTime bounds one request. It lets a full message through a slow line.
	requestTime = 20 * time.Second
	// patience is how long a server that is connected may keep failing. On a disk error it does not
	// refuse a message, but leaves it unanswered.
	patience = 30 * time.Second
	// headroom is kept free for headers, which count towards the server's limit on a payload.
	headroom = 1024
)

// link is a connection that waits for a lost server without end.
type link struct {
	conn *nats.Conn
	js   jetstream.JetStream
	// server is fit to be shown.
	server string
	note   func(string)
	// life ends, with the cause, when the connection is of no more use.
	life context.Context
	fail context.CancelCauseFunc

	mutex sync.Mutex
	// epoch ends when the connection is next lost, and so does every request under way.
	epoch    context.Context
	endEpoch context.CancelFunc
}

func connect(ctx context.Context, config Config, name string) (*link, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	urls, user, _ := config.servers()
	options, err := config.security(user)
	if err != nil {
		return nil, err
	}
	l := &link{server: strings.Join(urls, ","), note: config.Note}
	l.life, l.fail = context.WithCancelCause(context.Background())
	l.epoch, l.endEpoch = context.WithCancel(context.Background())
	options = append(options,
		nats.Name("slpc "+name), nats.Timeout(5*time.Second), nats.PingInterval(silence),
		nats.MaxReconnects(-1), nats.ReconnectWait(beat/4), nats.ReconnectJitter(beat/2, beat),
		nats.ReconnectBufSize(-1), // what is repeated anyway need not be buffered
		nats.DisconnectErrHandler(l.disconnected),
		nats.ReconnectHandler(func(*nats.Conn) { l.note("the connection to " + l.server + " is back") }),
		nats.ClosedHandler(func(conn *nats.Conn) {
			l.fail(l.wrap(errors.Join(conn.LastError(), nats.ErrConnectionClosed)))
		}),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if errors.Is(err, nats.ErrPermissionViolation) || errors.Is(err, nats.ErrMaxSubscriptionsExceeded) {
				l.fail(l.wrap(err))
			}
		}),
	)
	if l.conn, err = nats.Connect(l.server, options...); err != nil {
		return nil, l.wrap(err)
	}
	if err := l.check(ctx); err != nil {
		l.close()
		return nil, err
	}
	return l, nil
}

// check finds out now what would otherwise stop a run after its first hour.
func (l *link) check(ctx context.Context) (err error) {
	if limit := l.conn.MaxPayload(); limit < 4*headroom {
		return l.wrap(fmt.Errorf("the server's max_payload is %d bytes, and at least %d are needed", limit, 4*headroom))
	}
	if l.js, err = jetstream.New(l.conn, jetstream.WithDefaultTimeout(requestTime)); err != nil {
		return l.wrap(err)
	}
	return l.persist(ctx, func(ctx context.Context) error {
		_, err := l.js.AccountInfo(ctx)
		return err
	})
}

func (l *link) close() {
	l.fail(context.Canceled)
	l.conn.Close()
}

// failure hides its cause from errors.Is, or a request that timed out would pass for the caller's deadline.
type failure struct{ error }

func (l *link) wrap(err error) error {
	return failure{fmt.Errorf("cluster %s: %s", l.server, strings.ReplaceAll(err.Error(), "\n", "; "))}
}

// reason returns why a context has ended: a failure of ours, or else the plain error that callers expect.
func reason(ctx context.Context) error {
	if cause := context.Cause(ctx); errors.As(cause, new(failure)) {
		return cause
	}
	return ctx.Err()
}

func (l *link) disconnected(conn *nats.Conn, _ error) {
	l.mutex.Lock()
	l.endEpoch()
	l.epoch, l.endEpoch = context.WithCancel(context.Background())
	l.mutex.Unlock()
	if l.life.Err() == nil && !conn.IsClosed() {
		l.note("the connection to " + l.server + " is lost; waiting for it")
	}
}

// within returns a context that also ends with other, and for its cause.
func within(ctx, other context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	stop := context.AfterFunc(other, func() { cancel(context.Cause(other)) })
	return ctx, func() { stop(); cancel(nil) }
}

// persist repeats an operation until it succeeds. It gives up if the server refuses for good, or keeps
// failing though it is connected.
func (l *link) persist(ctx context.Context, operation func(context.Context) error) error {
	ctx, cancel := within(ctx, l.life)
	defer cancel()
	var failing time.Time
	for pause := 20 * time.Millisecond; ; pause = min(2*pause, beat) {
		l.mutex.Lock()
		epoch := l.epoch
		l.mutex.Unlock()
		attempt, end := within(ctx, epoch)
		err := operation(attempt)
		end()
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return reason(ctx)
		case epoch.Err() != nil || !l.conn.IsConnected():
			failing = time.Time{}
		case final(err) || !failing.IsZero() && time.Since(failing) > patience:
			return l.wrap(err)
		case failing.IsZero():
			failing = time.Now()
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return reason(ctx)
		}
	}
}

// The server's codes for limits that waiting does not lift.
const (
	codeAccountResources jetstream.ErrorCode = 10002
	codeResources        jetstream.ErrorCode = 10023
	codeMaxConsumers     jetstream.ErrorCode = 10026
	codeMaxStreams       jetstream.ErrorCode = 10027
	codeStorage          jetstream.ErrorCode = 10047
	codeMaxBytesRequired jetstream.ErrorCode = 10113
)

func final(err error) bool {
	var refusal *jetstream.APIError
	return errors.As(err, &refusal) && slices.Contains([]jetstream.ErrorCode{
		codeAccountResources, codeResources, codeMaxConsumers, codeMaxStreams, codeStorage, codeMaxBytesRequired,
		jetstream.JSErrCodeJetStreamNotEnabled, jetstream.JSErrCodeJetStreamNotEnabledForAccount,
	}, refusal.ErrorCode)
}
