package results

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// checkFeeds warns of the messages whose rows never reached the books. Their rows'
// dates are not known, so it takes all those met since the fiscal year began.
func (d *day) checkFeeds() {
	since := d.asOf.FiscalYear().Start()
	refused, err := d.view.RefusedMessages(since)
	d.fail(err)
	for _, stream := range slices.Sorted(maps.Keys(refused)) {
		var messages missedMessages
		for _, seq := range refused[stream] {
			messages.add(seq, seq)
		}
		d.sheet.Warn(messages.say("feed.messages_refused", stream))
	}

	gaps, err := projections.All[event.Lost](d.view)
	d.fail(err)
	lost := map[string]missedMessages{}
	for _, gap := range gaps {
		if domain.DateOf(gap.Time) >= since {
			messages := lost[gap.Event.Stream]
			messages.add(gap.Event.First, gap.Event.Last)
			lost[gap.Event.Stream] = messages
		}
	}
	for _, stream := range slices.Sorted(maps.Keys(lost)) {
		d.sheet.Warn(lost[stream].say("feed.messages_lost", stream))
	}
}

// missedMessages counts messages, and lists the numbers of the first few.
type missedMessages struct {
	count  int64
	listed []string
}

func (m *missedMessages) add(first, last uint64) {
	m.count += int64(last - first + 1)
	switch {
	case len(m.listed) > mostListed:
	case len(m.listed) == mostListed:
		m.listed = append(m.listed, "…")
	case first == last:
		m.listed = append(m.listed, fmt.Sprint(first))
	default:
		m.listed = append(m.listed, fmt.Sprint(first, "–", last))
	}
}

func (m missedMessages) say(code domain.Code, stream string) domain.Message {
	return domain.Say(code, domain.Text("stream", stream), domain.Count("count", m.count), domain.Text("ids", strings.Join(m.listed, ", ")))
}
