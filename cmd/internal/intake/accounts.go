package intake

import (
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/domain/items"
)

// A file of financials whose items the user translates is a trial balance. Each row is an
// account, and the accounts of one item are summed into one entry, which lists them. So every
// method reads the sum, and a later trial balance of the same date replaces it.

// trialBalanceLayout has the further columns that only a trial balance has.
var trialBalanceLayout = table.Layout{Name: "trial-balance", Columns: append(slices.Clone(financialLayout.Columns),
	optional("account_name", "勘定科目名 | 勘定科目 科目名 科目名称 account_title"),
	optional("opposite", "反対残高").InYen(),
)}

// LeftOut is the translation of an account that counts in no item.
const LeftOut = "skip"

// Posting is one item in which an account counts.
type Posting struct {
	Item domain.Item
	// Line is 0 to leave it to the row.
	Line     domain.Line
	Subtract bool
}

// String returns the posting as ParsePostings reads it.
func (p Posting) String() string {
	text := string(p.Item)
	if p.Line != 0 {
		text += "." + p.Line.String()
	}
	if p.Subtract {
		return "-" + text
	}
	return text
}

// ParsePostings reads an account's translation, such as -net_premiums_written.fire, or
// capital,retained_earnings for an account that counts in both. One that is left out has none.
func ParsePostings(text string) (postings []Posting, ok bool) {
	if slices.Contains([]string{LeftOut, "対象外", "-", ""}, text) {
		return nil, true
	}
	text = strings.NewReplacer("−", "-", "－", "-", "△", "-", "▲", "-", "、", ",", "，", ",", "．", ".").Replace(text)
	for part := range strings.SplitSeq(text, ",") {
		p, ok := parsePosting(part)
		if !ok || slices.ContainsFunc(postings, func(other Posting) bool { return other.Item == p.Item && other.Line == p.Line }) {
			return nil, false
		}
		postings = append(postings, p)
	}
	return postings, true
}

func parsePosting(text string) (p Posting, ok bool) {
	text, p.Subtract = strings.CutPrefix(strings.TrimSpace(text), "-")
	name, line, byLine := strings.Cut(text, ".")
	// A vocabulary pays no heed to punctuation, so a sign in any other place would be lost.
	if strings.HasPrefix(name, "-") || strings.HasSuffix(text, "-") || strings.HasPrefix(line, "-") || strings.HasPrefix(name, "(") {
		return p, false
	}
	p.Item, ok = itemNames.Find(name)
	if ok && byLine {
		p.Line, ok = table.Lines.Find(line)
	}
	return p, ok
}

// The first subtotals of a trial balance, which come to the file's own total. One for each item follows.
const (
	accountsUsed = iota
	accountsLeftOut
)

// trialBalance sums a file's accounts into items.
type trialBalance struct {
	financialColumns
	name, opposite *table.Field
	// sums are in the order of their first accounts.
	sums   []*itemSum
	bySlot map[string]*itemSum
	rows   int
}

type itemSum struct {
	event.Financial
	accounts event.Accounts
	total    domain.Yen
	// rowOf finds an account by its code.
	rowOf map[string]int
	// native is the account, if any, that was not translated because it has the item's own name.
	native *event.Account
}

func newTrialBalance(columns financialColumns) *trialBalance {
	in := columns.in
	in.subtotals = []Subtotal{accountsUsed: {Label: "mapping.accounts_used"}, accountsLeftOut: {Label: "mapping.accounts_left_out"}}
	return &trialBalance{
		financialColumns: columns, name: in.Field("account_name"), opposite: in.Field("opposite"), bySlot: map[string]*itemSum{},
	}
}

func (t *trialBalance) read() {
	for t.in.Next() {
		t.rows++
		if t.rows > maxSettings {
			t.in.tooMany(maxSettings)
		}
		if _, translated := t.item.Translation(); translated || !isLeftToDerive(t.item) {
			t.readAccount()
		}
	}
	t.checkStandards()
	for _, sum := range t.sums {
		t.emit(sum)
	}
}

func (t *trialBalance) readAccount() {
	account := event.Account{Row: t.in.Row(), Code: strings.Clone(t.item.Written()), Name: strings.Clone(t.name.Text())}
	postings, translated := t.postings()
	if len(postings) == 1 && !postings[0].Subtract && !isAmount(postings[0].Item) {
		t.setRow(postings[0]) // a rate or a setting is no account
		return
	}
	balance := t.balance(len(postings) > 0)
	if len(postings) == 0 {
		t.in.count(accountsLeftOut, balance, t.value)
		return
	}
	t.in.count(accountsUsed, balance, t.value)
	for _, p := range postings {
		account.Amount, account.Subtracted = balance, p.Subtract
		if p.Subtract {
			account.Amount = -balance
		}
		entry := t.entry(p)
		if !isAmount(p.Item) {
			t.item.Refuse("mapping.not_an_amount", domain.Text("item", p.Item))
		}
		if t.in.OK() {
			t.add(entry, account, translated)
		}
	}
}

func isAmount(item domain.Item) bool {
	spec, _ := items.Find(item)
	return spec.Kind == items.Amount
}

// postings returns where the row's account counts. An account that is neither translated nor named as an item is refused.
func (t *trialBalance) postings() (postings []Posting, translated bool) {
	text, translated := t.item.Translation()
	if !translated {
		if item := itemNames.Read(t.item); item != "" {
			postings = []Posting{{Item: item}}
		}
		return postings, false
	}
	postings, ok := ParsePostings(text)
	if !ok {
		t.item.Refuse("mapping.bad_posting", domain.Text("account", t.item.Written()))
	}
	return postings, true
}

// balance returns the row's value, less its opposite. It may be blank if it is not needed, or if a file has both sides.
func (t *trialBalance) balance(needed bool) (balance domain.Yen) {
	switch {
	case t.value.Blank() && (!needed || t.opposite.Present()):
	case t.value.Blank() && t.value.Written() != "":
		t.value.Warn("intake.dash_as_nil")
	default:
		balance = t.value.Yen()
	}
	return balance - t.opposite.Yen()
}

func (t *trialBalance) add(entry *event.Financial, account event.Account, translated bool) {
	sum := t.bySlot[entry.Slot()]
	if sum == nil {
		sum = &itemSum{Financial: *entry, rowOf: map[string]int{}}
		t.bySlot[entry.Slot()] = sum
		t.sums = append(t.sums, sum)
	}
	key := table.CodeKey(account.Code)
	switch other, twice := sum.rowOf[key]; {
	case twice:
		t.item.Refuse("mapping.account_twice", domain.Text("value", account.Code), domain.Number("other", other))
	case !translated && sum.native != nil:
		t.in.Refuse("intake.two_values", domain.Number("other", sum.native.Row))
	case !translated:
		sum.native = &account
	}
	total, err := sum.total.Add(account.Amount)
	refuse(t.value, err)
	sum.total, sum.rowOf[key] = total, account.Row
	sum.accounts = append(sum.accounts, account)
}

func (t *trialBalance) emit(sum *itemSum) {
	entry := sum.Financial
	entry.Value, entry.Accounts = domain.Whole(int64(sum.total)), &sum.accounts
	spec, _ := items.Find(entry.Item)
	if spec.Check(entry.Value) != nil && !t.in.Failed() {
		t.in.RefuseCell(entry.Row, t.value, domain.Say("mapping.bad_sum", domain.Text("item", entry.Item),
			domain.Value("amount", sum.total), domain.Count("count", len(sum.accounts))))
	}
	// A row under the item's own name may be the heading of the other accounts.
	if n := sum.native; n != nil && len(sum.accounts) > 2 && n.Amount != 0 && sum.total == 2*n.Amount {
		t.in.RefuseCell(n.Row, t.item, domain.Say("mapping.may_be_total", domain.Text("value", n.Code), domain.Text("item", entry.Item)))
	}
	if sum.native != nil && len(sum.accounts) == 1 && isShareCapital(sum.native.Code) {
		t.in.Warn("check.share_capital", domain.Text("value", sum.native.Code))
	}
	t.report(spec, sum)
	t.in.emit(&entry)
}

// report adds a sum to the subtotal of its item, so that it can be checked before it is recorded.
func (t *trialBalance) report(spec items.Spec, sum *itemSum) {
	i := slices.IndexFunc(t.in.subtotals, func(s Subtotal) bool { return s.Label == spec.Label() })
	if i < 0 {
		i, t.in.subtotals = len(t.in.subtotals), append(t.in.subtotals, Subtotal{Label: spec.Label()})
	}
	for _, account := range sum.accounts {
		t.in.count(i, account.Amount, t.value)
	}
}
