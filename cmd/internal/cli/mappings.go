package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/imports"
	"github.com/isewan/isewan/cmd/internal/intake"
	"github.com/isewan/isewan/domain"
	"github.com/isewan/isewan/reports/layout"
)

func init() { register(inputGroup, mappingsCommand) }

func mappingsCommand(a *app) *cobra.Command {
	var req imports.MappingsRequest
	command := &cobra.Command{
		Use: "mappings [NAME]", Short: "mapping.short", Long: "mapping.long", Args: cobra.MaximumNArgs(1),
		Example: "  isewan mappings\n  isewan mappings ledger",
		RunE: func(_ *cobra.Command, args []string) error {
			req.Name = append(args, "")[0]
			return run(a, imports.Mappings, req, func(result imports.MappingsResult) {
				if len(result.Mappings) == 0 {
					a.print("mapping.none")
					return
				}
				a.printMappings(result.Mappings)
				if req.Name != "" {
					a.printMapping(result.Mappings[0])
				}
			})
		},
	}
	knownAtFlag(command, &req.KnownAt)
	return command
}

func (a *app) printMappings(all []imports.SavedMapping) {
	list := a.newTable("mapping.title", "mapping.kind", "mapping.version", "mapping.saved_by", "mapping.changed", "mapping.imports").
		AlignRight(2, 4)
	for _, m := range all {
		for _, v := range m.History {
			list.Add(m.Name, string(m.Kind), fmt.Sprint(v.Version), v.User+" "+v.Time.In(domain.Japan).Format("2006-01-02 15:04"),
				a.Count(int64(len(v.Changes))), strings.ReplaceAll(strings.Trim(fmt.Sprint(v.Imports), "[]"), " ", ", "))
		}
	}
	a.printTables(list)
}

// printMapping lists what the latest version sets, and then what each version changed.
func (a *app) printMapping(m imports.SavedMapping) {
	settings := new(layout.Table)
	addList(settings, a.Say("mapping.headers"), m.Headers)
	for _, setting := range m.Settings() {
		settings.Add("", setting.Name(), *setting.After)
	}
	a.printLine("")
	a.print("mapping.settings_of", domain.Number("version", m.Version))
	a.printTables(settings)
	for _, v := range m.History[:len(m.History)-1] {
		a.printLine("")
		a.print("mapping.changes_of", domain.Number("version", v.Version))
		a.printSettingChanges(v.Changes)
	}
}

func (a *app) printSettingChanges(changes []intake.Change) {
	if len(changes) == 0 {
		a.print("mapping.only_headers")
		return
	}
	shown := func(value *string) string {
		if value == nil {
			return a.Say("mapping.unset")
		}
		return *value
	}
	list := a.newTable("mapping.setting", "reading.before", "reading.after")
	for _, c := range changes {
		list.Add(c.Name(), shown(c.Before), shown(c.After))
	}
	a.printTables(list)
}
