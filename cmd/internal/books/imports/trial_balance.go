package imports

import (
	"context"
	"reflect"
	"slices"
	"strings"

	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/domain/event"
	"github.com/isewan/isewan/projections"
)

// A trial balance corrects each earlier one with which it shares an item or an account on one date.
// An item that both give is replaced, like any entry. What only the earlier one gave is dealt with here.

// maxAccountsNamed bounds the accounts that one warning names.
const maxAccountsNamed = 10

type datedAccount struct {
	date domain.Date
	code string
}

// balances is what an import's trial balances give.
type balances struct {
	slots    map[string]intake.Placed[event.Row]
	accounts map[datedAccount]bool
}

func accountOn(date domain.Date, account event.Account) datedAccount {
	return datedAccount{date, table.CodeKey(account.Code)}
}

// correctTrialBalances sets to nil the items that only a corrected trial balance gave, and warns of the accounts that have gone.
func (im *importer) correctTrialBalances(ctx context.Context) error {
	if im.Kind != event.Financials {
		return nil
	}
	now, err := im.balances()
	if err != nil || len(now.accounts) == 0 {
		return err
	}
	entries, err := projections.All[event.Financial](im.view)
	if err != nil {
		return err
	}
	standing, err := now.corrected(im.view, entries)
	if err != nil {
		return err
	}
	var emptied []*event.Financial
	for _, was := range standing {
		item, date := domain.Text("item", intake.Posting{Item: was.Item, Line: was.Line}.String()), domain.Value("date", was.Effective)
		_, replaced := now.slots[was.Slot()]
		switch gone := now.lacking(was); {
		case !replaced && !was.Value.IsZero():
			emptied = append(emptied, &event.Financial{Effective: was.Effective, Item: was.Item, Line: was.Line, Value: domain.Whole(0)})
			im.warnings = append(im.warnings, domain.Say("mapping.item_emptied", item, date,
				domain.Text("amount", domain.Grouped(was.Value.String()))))
		case gone != "":
			im.warnings = append(im.warnings, domain.Say("mapping.accounts_gone", item, date, domain.Text("accounts", gone)))
		}
	}
	// A trial balance that changes anything is recorded whole, so that its import holds all that it gave.
	im.Force = im.Force || len(emptied) > 0 || !now.heldIn(entries)
	if len(emptied) == 0 {
		return nil
	}
	return im.stage(ctx, len(im.Files)-1, func(_ context.Context, emit func(event.Row) error) error {
		for _, entry := range emptied {
			if err := emit(entry); err != nil {
				return err
			}
		}
		return nil
	})
}

// balances refuses two files that give one item, since the second would replace the first where a sum may be meant.
func (im *importer) balances() (balances, error) {
	now := balances{map[string]intake.Placed[event.Row]{}, map[datedAccount]bool{}}
	var faults []domain.Message
	for _, placed := range im.settings {
		entry := placed.Row.(*event.Financial)
		other, twice := now.slots[entry.Slot()]
		if twice && (entry.Accounts != nil || other.Row.(*event.Financial).Accounts != nil) {
			faults = append(faults, domain.Say("mapping.item_in_two_files", domain.Text("item", entry.Item),
				domain.Text("file", other.Place.File)).At(placed.Place))
		}
		now.slots[entry.Slot()] = placed
		for _, account := range entry.Accounts.All() {
			now.accounts[accountOn(entry.Effective, account)] = true
		}
	}
	return now, refuseRows(faults, len(faults))
}

type recordedEntries = []projections.Recorded[*event.Financial]

// heldIn reports whether every entry of b already stands.
func (b balances) heldIn(entries recordedEntries) bool {
	held := 0
	for _, was := range projections.Current(entries) {
		if is, ok := b.slots[was.Event.Slot()]; ok && reflect.DeepEqual(is.Row, was.Event) {
			held++
		}
	}
	return held == len(b.slots)
}

// corrected returns the entries that still stand of the trial balances that b corrects.
func (b balances) corrected(view *projections.View, entries recordedEntries) (standing []*event.Financial, err error) {
	imports, err := projections.All[event.Import](view)
	if err != nil {
		return nil, err
	}
	type trialBalance struct {
		importIndex int
		date        domain.Date
	}
	holding := func(entry projections.Recorded[*event.Financial]) trialBalance {
		i, _ := slices.BinarySearchFunc(imports, entry.Seq, func(r projections.Recorded[*event.Import], seq domain.Seq) int {
			return int(r.Seq - seq)
		})
		return trialBalance{i, entry.Event.Effective}
	}
	corrected := map[trialBalance]bool{}
	for _, entry := range entries {
		if b.overlaps(entry.Event) {
			corrected[holding(entry)] = true
		}
	}
	for _, entry := range projections.Current(entries) {
		if entry.Event.Accounts != nil && corrected[holding(entry)] {
			standing = append(standing, entry.Event)
		}
	}
	return standing, nil
}

func (b balances) overlaps(entry *event.Financial) bool {
	_, sameSlot := b.slots[entry.Slot()]
	return slices.ContainsFunc(entry.Accounts.All(), func(account event.Account) bool {
		return sameSlot || b.accounts[accountOn(entry.Effective, account)]
	})
}

// lacking names an entry's accounts that had a balance, and that b counts in no item.
func (b balances) lacking(entry *event.Financial) string {
	var names []string
	for _, account := range entry.Accounts.All() {
		if account.Amount != 0 && !b.accounts[accountOn(entry.Effective, account)] {
			names = append(names, account.Title())
		}
	}
	if len(names) > maxAccountsNamed {
		names = append(names[:maxAccountsNamed], "…")
	}
	return strings.Join(names, ", ")
}
