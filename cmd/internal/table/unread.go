package table

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/internal/lazy"
)

// meaning is a way in which a column that is not read could change a row's amount.
type meaning struct {
	code domain.Code
	// header matches the folded headers of such columns.
	header string
	// plain are the values, in lower case, that leave a row as it reads.
	plain []string
	// keyed limits it to layouts with a Key.
	keyed bool
	// amounts limits it to values that are numbers.
	amounts bool
}

const (
	unreadSign     domain.Code = "table.unread_sign"
	unreadStatus   domain.Code = "table.unread_status"
	unreadCurrency domain.Code = "table.unread_currency"
	unreadUnit     domain.Code = "table.unread_unit"
)

var meanings = []meaning{
	{
		code: unreadSign,
		header: `貸借(区分|コード|別|フラグ)?$|借貸|借方貸方|赤黒|^(金額)?符号$|正負|入出金区分|入払区分|増減区分|` +
			`^(drcr|crdr|dc|debitcredit|creditdebit|sign)(flag|ind.*|code)?$`,
		plain: strings.Fields("借方 借 d dr debit 黒 黒伝 + 正 出金 増"),
	},
	{
		code: unreadStatus,
		header: `(取消|取り消し|削除|無効|解約|失効)(区分|フラグ|flg|flag|f|済み?|有無|サイン|日|年月日|コード)?$|` +
			`^(is)?(cancel|void|revers|delet)(l?ed|ed|lation|al|e)?(flag|flg|ind.*|date)?$`,
		plain: strings.Fields("0 00 n no false なし 無 通常 正常 有効 00000000 0000-00-00 active valid"),
	},
	{code: unreadStatus, header: `^(有効(区分|フラグ)?|(is)?(active|valid)(flag)?)$`, plain: strings.Fields("1 y yes true 有効 有 ○ active valid")},
	{code: unreadCurrency, header: `通貨|幣種|currency|ccy|^curr?(code|cd)?$`, plain: strings.Fields("jpy yen 円 日本円 円貨 邦貨 円建 円建て ¥ 392")},
	{code: unreadCurrency, header: `為替|換算レート|exchangerate|fxrate|^roe$`, plain: strings.Fields("0 1 1.0 1.00 1.000 1.0000")},
	{
		code: "table.unread_share", keyed: true,
		header: `(共同保険|共保|分担|引受|当社|自社)(割合|比率|シェア)|持分|coinsurance|ourshare|signedline`,
		plain:  strings.Fields("1 100 100% 100.0 100.00 1.0 1.00"),
	},
	{
		code: "table.unread_branch", keyed: true,
		header: `枝番|目的番号|^(branch|sub|item|risk)(no|number)$|suffix$|^sub(claim|policy)`, plain: strings.Fields("0 00 000 0000"),
	},
}

var (
	meaningHeaders = func() (all []func() *regexp.Regexp) {
		for _, m := range meanings {
			all = append(all, lazy.Regexp(m.header))
		}
		return all
	}()
	sideHeader = lazy.Regexp(`借方|貸方|^(debit|credit|dr|cr)(amount)?$`)
)

// tellingWords change a row's meaning under any header.
var tellingWords = sync.OnceValue(func() map[string]domain.Code {
	words := map[string]domain.Code{}
	for code, list := range map[domain.Code]string{
		unreadSign:     "貸方 赤伝 戻入 戻し reversal reversed",
		unreadStatus:   "取消 取消済 取消済み 取り消し キャンセル 削除 削除済 無効 解約 解約済 失効 cancelled canceled void voided deleted lapsed",
		unreadCurrency: currencyCodes + " 米ドル ドル ユーロ 外貨 外貨建",
		unreadUnit:     "千円 万円 百万円 億円",
	} {
		for word := range strings.FieldsSeq(list) {
			for _, form := range [...]string{word, strings.ToUpper(word), strings.ToUpper(word[:1]) + word[1:]} {
				words[form] = code
			}
		}
	}
	return words
})

// watch follows a column that is not read, for a value that could change a row's amount.
type watch struct {
	field *Field
	// meaning is what the header suggests, if anything.
	meaning *meaning
	// harmless is the last value found to be so.
	harmless string
	refused  bool
	// marked is set if --skip or --negate names some of its values, so that only the others are in doubt.
	marked bool
	// seen has its values, until there are so many that it is varied.
	seen   []sighting
	varied bool
}

// watchUnread sets a watch on each column that neither the layout nor the user accounts for.
func (r *Reader) watchUnread() {
	if r.layout.Quiet {
		return
	}
	main := r.mainField()
	oneSide := main != nil && sideHeader().MatchString(fold(main.header))
	for _, f := range r.fields {
		namesValues := func(m *mark) bool { return m.field == f && len(m.values) > 0 }
		marked := slices.ContainsFunc(slices.Concat(r.skips, r.negations), namesValues)
		if !f.undeclared || f.ignored || f.explained && !marked || f == r.unitField || f == r.currencyField {
			continue
		}
		w, header := &watch{field: f, marked: marked}, fold(f.name)
		for i, m := range meanings {
			if w.meaning == nil && meaningHeaders[i]().MatchString(header) && (!m.keyed || r.layout.Key != "") {
				w.meaning = &meanings[i]
			}
		}
		if oneSide && sideHeader().MatchString(header) {
			w.meaning = &meaning{code: "table.unread_side", plain: []string{"0"}, amounts: true}
		} else if r.across != nil && r.across.Doubtful(f.name) {
			w.meaning = &meaning{code: "table.unread_amount", plain: []string{"0"}, amounts: true}
		}
		r.watches = append(r.watches, w)
	}
}

// checkUnread refuses, once for each column, a value that is not read and could change the row's amount.
func (r *Reader) checkUnread() {
	for _, w := range r.watches {
		text := w.field.Written()
		if !w.varied && text != "" && (!w.marked || !r.negated) {
			w.sight(text)
		}
		if text == w.harmless || w.refused || w.field.used || isEmpty(text) {
			continue
		}
		code := w.doubt(text)
		if code == "" {
			w.harmless = text
		} else if !r.accountsFor(code) {
			r.refuseUnread(w, r.Row(), code, text)
		}
	}
}

func (r *Reader) refuseUnread(w *watch, row int, code domain.Code, text string) {
	w.refused = true
	f := w.field
	r.refuseAt(domain.Place{Row: row, Column: f.header}, code, valueArg(text), domain.Text("header", quoted(f.header)),
		domain.Text("pair", quoted(f.header+"="+clip(text, 60))), domain.Text("join", r.wayToJoin(f)))
}

func (w *watch) doubt(text string) domain.Code {
	switch {
	case w.meaning != nil && slices.Contains(w.meaning.plain, strings.ToLower(narrow(text))):
		return ""
	case w.meaning != nil && (!w.meaning.amounts || w.field.isNumber()):
		return w.meaning.code
	case text[0] <= '9' && text[0] != '(':
		return ""
	case len(text) <= len("キャンセル"):
		if code := tellingWords()[text]; code != "" {
			return code
		}
	}
	if len(text) < 60 && strings.Contains(text, "単位") && scaleWord().MatchString(narrow(text)) {
		return unreadUnit
	}
	return ""
}

// accountsFor reports whether the row's amount already says what the unread column does.
func (r *Reader) accountsFor(code domain.Code) bool {
	main := r.mainField()
	switch {
	case main == nil:
		return false
	case code == unreadSign || code == unreadStatus:
		amount, _ := main.peek()
		return amount <= 0
	case code == unreadCurrency:
		return main.stated.yen != 0 // the header says yen, so the other column gives the original currency
	}
	return code == unreadUnit && main.Unit() > 1
}

// wayToJoin returns the --map that makes f part of the layout's key.
func (r *Reader) wayToJoin(f *Field) string {
	key := r.Field(r.layout.Key)
	if !key.Present() {
		return quoted(r.layout.Key + "=" + f.header)
	}
	return quoted(key.name + "=" + key.header + "+" + f.header)
}
