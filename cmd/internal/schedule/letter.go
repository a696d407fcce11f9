package schedule

import (
	"strings"
	"time"

	"github.com/isewan/isewan/cmd/internal/books/filings"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/display"
	"github.com/isewan/isewan/reports/wording"
)

// Letter is a notice in words. Its JSON is the body of a webhook.
type Letter struct {
	filings.Notice
	// Subject is one line, whatever users have typed.
	Subject string `json:"subject"`
	Text    string `json:"text"`
	Link    string `json:"link,omitempty"`
	// Sent is the time of this attempt.
	Sent time.Time `json:"-"`
}

func compose(n filings.Notice, lang domain.Lang, url string, now time.Time) Letter {
	words := wording.In(lang)
	args := []domain.Arg{
		domain.Text("company", n.Company), domain.Value("date", n.AsOf), domain.Text("filing", n.Filing),
		domain.Text("user", n.User), domain.Text("time", display.In(lang).Time(n.Time)), domain.Text("reason", n.Reason),
	}
	letter := Letter{Notice: n, Subject: words.Say(domain.Code("notice.subject."+n.Kind), args...), Sent: now}
	lines := []string{words.Say(domain.Code("notice.text."+n.Kind), args...)}
	for _, missing := range n.Missing {
		lines = append(lines, "- "+missing)
	}
	if found := n.Findings; found != nil && found.Accepted+found.Serious > 0 {
		lines = append(lines, words.Say("finding.notice",
			domain.Count("accepted", found.Accepted), domain.Count("serious", found.Serious), domain.Count("new", found.New)))
	}
	if n.Reason != "" {
		lines = append(lines, words.Say("notice.reason", domain.Text("reason", n.Reason)))
	}
	if url != "" {
		letter.Link = url + "/"
		if n.Filing != "" {
			letter.Link += "filings/" + string(n.Filing)
		}
		lines = append(lines, "", letter.Link)
	}
	letter.Text = strings.Join(lines, "\n") + "\n"
	return letter
}
