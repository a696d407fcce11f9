package intake

import (
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
)

func init() {
	kinds[event.Disasters] = kind{formats: []format{{disasterLayout, readDisasters}}, check: checkDisasters}
}

var disasterLayout = table.Layout{Name: "disasters", Columns: []table.Column{
	required("disaster", disasterAliases),
	required("peril", "災害種別 災害種類 災害の種類 災害区分 危険 ペリル 種別 | 種類 危険種別"),
	required("occurred_at", "発生日時 発生日 発生時刻 発生年月日 occurred date | 災害発生日時 災害発生日 日時 日付"),
	optional("name", "名称 災害名 災害名称 名前"),
	optional("areas", "被災地域 被害地域 地域 被災都道府県 都道府県 area prefectures | 対象地域 被災地 エリア"),
}}

func checkDisasters(a *Addition) error {
	return warnOfOverwritten(a, func(held *event.Disaster) domain.Message {
		return domain.Say("intake.overwrites_disaster", domain.Text("disaster", strings.TrimSpace(held.Disaster+" "+held.Name)))
	})
}

func readDisasters(in *reading) {
	f := in.Field
	for in.Next() {
		at, timed := f("occurred_at").Time()
		d := &event.Disaster{
			Origin: in.origin(), Disaster: f("disaster").ID(), Peril: f("peril").Peril(), OccurredAt: at,
			Name: f("name").Text(), Areas: table.Prefectures.ReadAll(f("areas")),
		}
		d.Part, _ = disasterParts.Find(f("peril").Text())
		if day := domain.DateOf(at); day < earliest || day > latest {
			f("occurred_at").Refuse("intake.unlikely_date")
		} else if !timed && d.Peril == domain.Earthquake {
			f("occurred_at").Warn("intake.no_time")
		}
		in.set(d)
	}
}
