package cluster

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/slpc-dev/slpc/internal/solve/wire"
)

// The parts of the names of what a job keeps on the server.
const (
	dataPart    = "data"
	blocksPart  = "blocks"
	objectsPart = "objects"
	consumer    = "workers"
)

const (
	originHeader = "Slpc-Origin"
	// objectHeader names the object that holds the contents of an empty message.
	objectHeader = "Slpc-Object"
	// maxPulls is how many worker threads may wait for a block. The server's default is 512.
	maxPulls = 1 << 20
)

// queue is what one job keeps on the server. Its handles go by name, and so outlive a deletion.
type queue struct {
	*link
	id      jobID
	data    jetstream.Stream
	blocks  jetstream.Consumer
	objects jetstream.ObjectStore
}

// openQueue fails unless all of a job is there. Workers never create anything, so one that is late
// cannot bring back a job that has been removed.
func (l *link) openQueue(ctx context.Context, id jobID) (_ *queue, err error) {
	q := &queue{link: l, id: id}
	if q.data, err = l.js.Stream(ctx, id.name(dataPart)); err != nil {
		return nil, err
	}
	if q.blocks, err = l.js.Consumer(ctx, id.name(blocksPart), consumer); err != nil {
		return nil, err
	}
	if q.objects, err = l.js.ObjectStore(ctx, id.name(objectsPart)); err != nil {
		return nil, err
	}
	return q, nil
}

// createQueue makes what is missing of a job. The data stream is made first and removed last, so that
// it marks whatever a crash leaves.
func (l *link) createQueue(ctx context.Context, id jobID, spec []byte) (*queue, error) {
	for _, config := range []jetstream.StreamConfig{
		// A later image replaces an earlier one, which may have been wrong.
		{Name: id.name(dataPart), Subjects: []string{id.subject("data.*")}, MaxMsgsPerSubject: 1, AllowDirect: true},
		// A block is refused while it is queued or being worked on, and no longer. A message id would
		// be remembered for a fixed time, whether the block has been acknowledged or not.
		{
			Name: id.name(blocksPart), Subjects: []string{id.subject("block.*")}, Retention: jetstream.WorkQueuePolicy,
			MaxMsgsPerSubject: 1, Discard: jetstream.DiscardNew, DiscardNewPerSubject: true,
		},
	} {
		if _, err := l.js.CreateStream(ctx, config); err != nil && !errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
			return nil, err
		}
	}
	if _, err := l.js.CreateConsumer(ctx, id.name(blocksPart), jetstream.ConsumerConfig{
		Durable: consumer, AckPolicy: jetstream.AckExplicitPolicy, AckWait: silence, MaxDeliver: -1, MaxAckPending: -1, MaxWaiting: maxPulls,
	}); err != nil && !errors.Is(err, jetstream.ErrConsumerExists) {
		return nil, err
	}
	_, err := l.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: id.name(objectsPart)})
	if err != nil && !errors.Is(err, jetstream.ErrBucketExists) {
		return nil, err
	}
	q, err := l.openQueue(ctx, id)
	if err != nil {
		return nil, err
	}
	return q, q.put(ctx, id.specSubject(), "", spec)
}

func (l *link) removeQueue(ctx context.Context, id jobID) error {
	if err := l.js.DeleteObjectStore(ctx, id.name(objectsPart)); err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
		return err
	}
	for _, part := range []string{blocksPart, dataPart} {
		if err := l.js.DeleteStream(ctx, id.name(part)); err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
			return err
		}
	}
	return nil
}

// attended reports whether a coordinator of the job is running.
func (l *link) attended(ctx context.Context, id jobID) (bool, error) {
	wait, cancel := context.WithTimeout(ctx, 2*beat)
	defer cancel()
	_, err := l.conn.RequestWithContext(wait, id.aliveSubject(), nil)
	if errors.Is(err, nats.ErrNoResponders) || wait.Err() != nil && ctx.Err() == nil {
		return false, nil
	}
	return err == nil, err
}

// reap removes the jobs that have no coordinator and have stored nothing for some time, by the
// server's clock. A stream does not expire by itself.
func (l *link) reap(ctx context.Context, age time.Duration) error {
	var stale []jobID
	streams := l.js.ListStreams(ctx, jetstream.WithStreamListSubject(jobID("*").specSubject()))
	for info := range streams.Info() {
		id := jobID(strings.TrimSuffix(strings.TrimPrefix(info.Config.Name, "slpc-"), "-"+dataPart))
		if id.valid() && id.name(dataPart) == info.Config.Name && min(info.TimeStamp.Sub(info.Created), info.TimeStamp.Sub(info.State.LastTime)) > age {
			stale = append(stale, id)
		}
	}
	for _, id := range stale {
		if attended, err := l.attended(ctx, id); err != nil || attended {
			continue
		}
		if err := l.removeQueue(ctx, id); err != nil {
			return err
		}
		l.note("removed the abandoned job " + string(id))
	}
	return streams.Err()
}

// enqueue queues a block under a key, unless one with that key is there.
func (q *queue) enqueue(ctx context.Context, key uint64, primes []uint64) error {
	_, err := q.js.Publish(ctx, q.id.blockSubject(key), encode(primes))
	if refusal := (*jetstream.APIError)(nil); errors.As(err, &refusal) && strings.Contains(refusal.Description, "maximum messages per subject") {
		return nil
	}
	return err
}

// transferTime bounds the way of an object to or from the server, at 100 kB/s.
func transferTime(size int64) time.Duration {
	return requestTime + time.Duration(size)*10*time.Microsecond
}

// put stores data of any size.
func (q *queue) put(ctx context.Context, subject, origin string, data []byte) error {
	message := &nats.Msg{Subject: subject, Header: nats.Header{originHeader: {origin}}, Data: data}
	if room := q.conn.MaxPayload() - headroom; int64(len(data)) > room {
		ctx, cancel := context.WithTimeout(ctx, transferTime(int64(len(data))))
		defer cancel()
		// A new name each time: to replace an object would pull it from under a reader.
		meta := jetstream.ObjectMeta{Name: rand.Text(), Opts: &jetstream.ObjectMetaOptions{ChunkSize: uint32(min(room, 128<<10))}}
		if _, err := q.objects.Put(ctx, meta, bytes.NewReader(data)); err != nil {
			return err
		}
		message.Data, message.Header[objectHeader] = nil, []string{meta.Name}
	}
	_, err := q.js.PublishMsg(ctx, message)
	return err
}

// errAbsent says that nothing whole is stored under a subject.
var errAbsent = errors.New("the server does not have the data of the job")

// get returns what put stored, cut off after more than limit bytes.
func (q *queue) get(ctx context.Context, subject string, limit int64) (data []byte, origin string, err error) {
	message, err := q.data.GetLastMsgForSubject(ctx, subject)
	if err == nil {
		data, origin = message.Data, wire.Printable(message.Header.Get(originHeader))
		if name := message.Header.Get(objectHeader); name != "" {
			data, err = q.getObject(ctx, name, limit+1)
		}
	}
	for _, gone := range []error{jetstream.ErrMsgNotFound, jetstream.ErrObjectNotFound, jetstream.ErrBadObjectMeta, jetstream.ErrDigestMismatch} {
		if errors.Is(err, gone) {
			return nil, "", errAbsent
		}
	}
	return data, origin, err
}

func (q *queue) getObject(ctx context.Context, name string, limit int64) ([]byte, error) {
	info, err := q.objects.GetInfo(ctx, name)
	if err != nil {
		return nil, err
	}
	// The client follows links without a bound, and put makes none.
	if info.Opts != nil && info.Opts.Link != nil {
		return nil, errAbsent
	}
	ctx, cancel := context.WithTimeout(ctx, transferTime(int64(min(info.Size, uint64(limit)))))
	defer cancel()
	object, err := q.objects.Get(ctx, name)
	if err != nil {
		return nil, err
	}
	// A read heeds the deadline of its context, but not its cancellation.
	var data []byte
	done := make(chan error, 1)
	go func() {
		var err error
		data, err = io.ReadAll(io.LimitReader(object, limit))
		_ = object.Close()
		done <- err
	}()
	select {
	case err := <-done:
		return data, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
