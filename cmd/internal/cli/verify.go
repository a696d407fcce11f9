package cli

import (
	"bytes"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/isewan/isewan/cmd/internal/books/audit"
	"github.com/isewan/isewan/cmd/internal/verifier"
	"github.com/isewan/isewan/domain"
)

func init() { register(auditGroup, verifyCommand) }

func verifyCommand(a *app) *cobra.Command {
	var req audit.VerifyRequest
	var bundle, checkpoint, authorities string
	var models bool
	command := &cobra.Command{
		Use: "verify", Short: "audit.verify", Long: "audit.verify_long", Args: cobra.NoArgs,
		Example: "  isewan verify\n" +
			"  isewan verify --checkpoint last-audit.txt\n" +
			"  isewan verify --bundle 2025-03-31-1.zip --key company.pub",
		RunE: func(command *cobra.Command, _ []string) (err error) {
			if command.Flags().Changed("tsa-ca") {
				req.TSACA, err = a.readAuthorities(authorities)
				if err != nil {
					return err
				}
			}
			if req.Key != "" && !strings.HasPrefix(req.Key, "isewan+") {
				req.Key, err = a.readNote(req.Key)
				if err != nil {
					return err
				}
			}
			if bundle != "" {
				options := verifier.Options{Key: req.Key, Size: req.Size, Root: req.Root, TSACA: req.TSACA, Models: models}
				return a.verifyBundle(bundle, options)
			}
			if models {
				return domain.Fail(domain.Usage, "audit.models_need_bundle")
			}
			if checkpoint != "" {
				req.Checkpoint, err = a.readNote(checkpoint)
				if err != nil {
					return err
				}
			}
			return a.verify(req)
		},
	}
	flags := command.Flags()
	flags.BoolVar(&req.LogOnly, "log-only", false, "audit.verify_log_only")
	flags.StringVar(&checkpoint, "checkpoint", "", "audit.verify_checkpoint")
	parseSize := func(text string) (domain.Seq, error) { return parseSeq(strings.ReplaceAll(text, ",", "")) }
	flags.Var(flagOf(&req.Size, "N", parseSize), "size", "audit.verify_size")
	flags.StringVar(&req.Root, "root", "", "audit.verify_root")
	flags.StringVar(&bundle, "bundle", "", "audit.verify_bundle")
	flags.StringVar(&req.Key, "key", "", "audit.verify_key")
	flags.StringVar(&authorities, "tsa-ca", "", "timestamp.flag_ca")
	flags.BoolVar(&models, "models", false, "audit.verify_models")
	for _, other := range []string{"log-only", "checkpoint"} {
		command.MarkFlagsMutuallyExclusive("bundle", other)
	}
	return command
}

// maxNoteBytes is far more than any key or checkpoint.
const maxNoteBytes = 64 << 10

// readNote returns the text of a key or checkpoint file, which is never blank.
func (a *app) readNote(path string) (string, error) {
	file, err := a.open(path)
	if err != nil {
		return "", err
	}
	raw, err := io.ReadAll(io.LimitReader(file.Content, maxNoteBytes))
	text := strings.TrimSpace(decodeNote(raw))
	if err == nil && text == "" {
		err = domain.Refuse("audit.empty_file", domain.Text("path", path))
	}
	return text + "\n", err
}

// decodeNote reads UTF-8, or the UTF-16 that Notepad and PowerShell write. A note begins
// with an ASCII letter, so even without a byte order mark a zero byte gives the order.
func decodeNote(raw []byte) string {
	guess := unicode.UTF8
	switch bytes.IndexByte(raw, 0) {
	case 0:
		guess = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case 1:
		guess = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	text, _, _ := transform.Bytes(unicode.BOMOverride(guess.NewDecoder()), raw) // what is not text is replaced
	return strings.ToValidUTF8(string(text), "?")
}

func (a *app) verify(req audit.VerifyRequest) error {
	result, err := call(a, audit.Verify, req)
	if err != nil {
		return verifier.Unverified(err)
	}
	defer a.warn(result.Warnings...)
	return show(a, result, func() {
		a.print("audit.log_holds", domain.Count("count", result.Size), domain.Value("root", result.Root))
		if result.SignedBy != "" {
			a.print("audit.signed_by", domain.Text("key", result.SignedBy))
		}
		for _, size := range result.Extends {
			a.print("audit.extends", domain.Count("count", size))
		}
		for _, line := range result.Proved {
			a.printLine(a.Message(line))
		}
		if result.Projections {
			a.print("audit.projections_agree")
		}
	})
}

func (a *app) verifyBundle(path string, options verifier.Options) error {
	bundle, err := a.openArchive(path)
	if err != nil {
		return err
	}
	result, err := verifier.Verify(a.ctx, bundle, options)
	if err != nil {
		return err
	}
	defer a.warn(result.Warnings...)
	return show(a, result, func() {
		for _, line := range result.Proved() {
			a.printLine(a.Message(line))
		}
		a.printLine("")
		a.print("verifier.not_checked")
		for _, line := range result.Unproved() {
			a.printLine("- " + a.Message(line))
		}
	})
}
