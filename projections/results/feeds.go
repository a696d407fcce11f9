package results

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/projections"
)

// checkFeeds warns of the messages whose rows never reached the books. Their rows' dates are not
// known, and a missing policy or estimate outlasts its year, so every base date has them all.
func (d *day) checkFeeds() {
	missing, err := d.view.MissingMessages()
	d.fail(err)
	refused, lost := missedByStream{}, missedByStream{}
	for _, m := range missing {
		if m.Refused {
			refused.add(m)
		} else {
			lost.add(m)
		}
	}
	for _, message := range slices.Concat(refused.say("feed.messages_refused"), lost.say("feed.messages_lost")) {
		d.sheet.Warn(message)
	}
}

type missedByStream map[string]missedMessages

// missedMessages counts messages, and lists the numbers of the first few.
type missedMessages struct {
	count     int64
	listed    []string
	lastEvent domain.Seq
}

func (all missedByStream) add(more projections.Missing) {
	m := all[more.Stream]
	m.count += more.Count()
	m.lastEvent = more.Event
	switch {
	case len(m.listed) > mostListed:
	case len(m.listed) == mostListed:
		m.listed = append(m.listed, "…")
	case more.First == more.Last:
		m.listed = append(m.listed, fmt.Sprint(more.First))
	default:
		m.listed = append(m.listed, fmt.Sprint(more.First, "–", more.Last))
	}
	all[more.Stream] = m
}

func (all missedByStream) say(code domain.Code) (messages []domain.Message) {
	for _, stream := range slices.Sorted(maps.Keys(all)) {
		m := all[stream]
		messages = append(messages, domain.Say(code, domain.Text("stream", stream), domain.Count("count", m.count),
			domain.Text("ids", strings.Join(m.listed, ", ")), domain.Number("seq", m.lastEvent)))
	}
	return messages
}
