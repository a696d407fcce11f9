package imports

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/isewan/isewan/cmd/internal/books"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// The log keeps little of a sender's text: an id, and a few short reasons for a refusal.
const (
	maxMessageID   = 200 // bytes
	maxReasons     = 10
	maxReasonValue = 200 // characters
)

// feedImport makes one import of the good messages among some of one kind.
type feedImport struct {
	view     *projections.View
	stream   string
	kind     event.Kind
	messages []FeedMessage

	// rows, their blank columns and receipts match messages.
	rows     []blockBuilder
	blank    []event.Columns
	receipts []event.Receipt
	warnings []domain.Message
}

// source is the name that explain gives as the file of a feed's rows.
func (in *feedImport) source() string { return event.FeedSource + in.stream }

// prepare reads each message as a file of its own, and then sets them all against
// the books, leaving out those that do not fit until the rest do.
//
// A row is numbered as its message, so a fault names the message to refuse. Each failed
// attempt refuses at least one more, and so the loop ends. It starts again from the ids, since
// a refused message gives up its id to the next that has it.
func (in *feedImport) prepare(ctx context.Context) (*importer, error) {
	in.rows = make([]blockBuilder, len(in.messages))
	in.blank = make([]event.Columns, len(in.messages))
	in.receipts = make([]event.Receipt, len(in.messages))
	for i, m := range in.messages {
		in.receipts[i].Delivery = m.Delivery
		err := in.read(ctx, i)
		if fault, ok := errors.AsType[*domain.Fault](err); ok && fault.Kind == domain.Refused && ctx.Err() == nil {
			if len(fault.Details) == 0 {
				in.refuse(i, fault.Message)
			}
			in.refuse(i, fault.Details...)
		} else if err != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
	}
	for {
		taken, err := in.settleIDs()
		if err != nil {
			return nil, err
		}
		im, err := newImporter(in.view, ImportRequest{Kind: in.kind, Files: []table.File{{Name: in.source()}}, Force: true})
		if err != nil {
			return nil, err
		}
		err = in.stage(im, taken)
		if err == nil {
			err = im.compareWithBooks(ctx)
		}
		if err == nil {
			err = books.CheckLocks(in.view, im.batch(), im.bearsFrom())
		}
		if err == nil {
			return im, nil
		}
		im.close()
		if !in.refuseAtFault(err, taken) && !in.refuseLocked(err, taken) {
			return nil, err
		}
	}
}

func (in *feedImport) read(ctx context.Context, i int) error {
	m := in.messages[i]
	var compact bytes.Buffer
	switch {
	case m.Kind != in.kind:
		return domain.Refuse("feed.bad_kind", domain.Text("kind", m.Kind))
	case len(m.ID) > maxMessageID || !utf8.ValidString(m.ID):
		return domain.Refuse("feed.bad_id", domain.Count("limit", maxMessageID))
	case !utf8.Valid(m.Payload) || json.Compact(&compact, m.Payload) != nil:
		return domain.Refuse("feed.not_json")
	case !bytes.HasPrefix(bytes.TrimPrefix(compact.Bytes(), []byte("[")), []byte("{")):
		return domain.Refuse("feed.not_json")
	}
	if m.ID != "" {
		sum := sha256.Sum256(fmt.Appendf(nil, "%s %s", m.Kind, compact.Bytes()))
		in.receipts[i].ID, in.receipts[i].Digest = m.ID, hex.EncodeToString(sum[:8])
	}
	options := intake.Options{Options: table.Options{Encoding: "utf-8"}, Recoveries: intake.Positive} // a message may be a lone reversal
	summary, err := intake.Read(ctx, in.kind, table.File{Name: in.source(), Content: &compact}, options, func(row event.Row) error {
		switch row := row.(type) {
		case *event.Exposure:
			row.Row = int(m.Seq)
		case *event.Claim:
			row.Row = int(m.Seq)
		}
		return in.rows[i].add(row)
	})
	in.blank[i] = summary.Blank
	for _, w := range summary.Warnings {
		if !slices.ContainsFunc(in.warnings, func(seen domain.Message) bool { return seen.Code == w.Code }) {
			in.warnings = append(in.warnings, w.At(domain.Place{File: in.source(), Row: int(m.Seq), Column: w.Place.Column}))
		}
	}
	return err
}

func (in *feedImport) refuse(i int, reasons ...domain.Message) {
	for _, reason := range reasons[:min(len(reasons), maxReasons-len(in.receipts[i].Refused))] {
		reason.Place.File = ""
		reason.Place.Column = fmt.Sprintf("%.*s", maxReasonValue, reason.Place.Column)
		for a, arg := range reason.Args {
			reason.Args[a].Value = fmt.Sprintf("%.*s", maxReasonValue, arg.Value)
		}
		in.receipts[i].Refused = append(in.receipts[i].Refused, reason)
	}
}

// settleIDs returns the messages whose rows are to be taken. Of those with one
// id, that is the first that is not refused, so each refusal settles them afresh.
func (in *feedImport) settleIDs() (taken []int, err error) {
	inBatch := map[string]projections.FirstUse{}
	for i := range in.receipts {
		receipt := &in.receipts[i]
		if len(receipt.Refused) > 0 && receipt.Refused[0].Code != "feed.id_reused" {
			continue
		}
		receipt.Refused, receipt.Repeats = nil, 0
		first, used := inBatch[receipt.ID]
		if !used && receipt.ID != "" {
			first, used, err = in.view.FirstUseOf(in.stream, receipt.ID)
			if err != nil {
				return nil, err
			}
		}
		switch {
		case used && first.Digest == receipt.Digest:
			receipt.Repeats = first.Seq
		case used:
			in.refuse(i, domain.Say("feed.id_reused", domain.Text("id", receipt.ID), domain.Number("seq", int64(first.Seq))))
		default:
			taken = append(taken, i)
			if receipt.ID != "" {
				inBatch[receipt.ID] = projections.FirstUse{Seq: receipt.Seq, Digest: receipt.Digest}
			}
		}
	}
	return taken, nil
}

// stage gives the importer the rows of some messages, as those of one file.
func (in *feedImport) stage(im *importer, taken []int) error {
	im.sieve.NextFile()
	im.summaries = []intake.Summary{{Summary: table.Summary{Source: event.Source{Name: in.source()}}}}
	im.sieve.DescribeFile(im.header(0), false)
	block := new(blockBuilder)
	for n, i := range taken {
		first := im.staged.rows + int64(block.Count())
		err := eachRow(in.rows[i].Type(), in.rows[i].Count(), in.rows[i].Body(), first, func(number int64, row event.Row) error {
			im.markOutside(row)
			if e, ok := row.(*event.Exposure); ok { // messages differ in their columns, so the header cannot say this
				e.Blank = in.blank[i] &^ e.Given()
			}
			return errors.Join(block.add(row), im.note(number, row, in.source()))
		})
		if err == nil && (books.BlockFull(&block.Encoder) || n == len(taken)-1) {
			err, block = im.staged.add(0, block), new(blockBuilder)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// refuseAtFault refuses the messages that a failed import is due to, and reports whether there were any.
func (in *feedImport) refuseAtFault(err error, taken []int) (found bool) {
	fault, ok := errors.AsType[*domain.Fault](err)
	if !ok || fault.Kind != domain.Refused || len(taken) == 0 {
		return false
	}
	if fault.Message.Code == "sift.volume" {
		in.refuse(slices.MaxFunc(taken, func(a, b int) int { return cmp.Compare(in.rows[a].volume, in.rows[b].volume) }), fault.Message)
		return true
	}
	for _, detail := range fault.Details {
		if n := slices.IndexFunc(taken, func(i int) bool { return int(in.messages[i].Seq) == detail.Place.Row }); n >= 0 {
			in.refuse(taken[n], detail.At(domain.Place{Column: detail.Place.Column}))
			found = true
		}
	}
	return found
}

// refuseLocked refuses, if a lock is why the import failed, each message with a row on or before the
// last locked date. It reports whether there were any. The feed so goes on with the current quarter.
func (in *feedImport) refuseLocked(err error, taken []int) (found bool) {
	locks, unread := books.DateLocksIn(in.view)
	if domain.CodeOf(err) != "lock.refused" || unread != nil {
		return false
	}
	for _, i := range taken {
		from := never
		_ = eachRow(in.rows[i].Type(), in.rows[i].Count(), in.rows[i].Body(), 0, func(_ int64, row event.Row) error {
			from = min(from, books.BearsFrom(row))
			return nil
		}) // they have just been read without fault
		if covering := locks.Covering(from); len(covering) > 0 {
			in.refuse(i, domain.Say("lock.feed_refused", domain.Value("effective", from), domain.Value("date", covering[0].Event.AsOf)))
			found = true
		}
	}
	return found
}
