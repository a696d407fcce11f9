package cli

import (
	"archive/zip"
	"bytes"
	"cmp"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/isewan/isewan/cmd/internal/books/models"
	"github.com/isewan/isewan/cmd/internal/intake/quake/jshis"
	"github.com/isewan/isewan/cmd/internal/table"
	"github.com/isewan/isewan/domain"
)

// hazard runs here, even if a server is named, since it needs no books.
func (a *app) hazard(command *cobra.Command, run models.SeismicRequest) error {
	defer a.bar.clear()
	for _, flag := range []string{
		"fragilities", "loss-functions", "coefficients", "damage", "damage-scale", "past-claims",
		"samples", "correlation", "expected", "kanto",
	} {
		if command.Flags().Changed(flag) {
			return domain.Fail(domain.Usage, "seismic.hazard_alone", domain.Text("flag", "--"+flag))
		}
	}
	result, err := models.Hazard(a.ctx, nil, models.HazardRequest{
		Sites: *run.Sites, Effective: cmp.Or(run.Effective, domain.DateOf(time.Now())), Attenuation: run.Attenuation,
		SourceOptions: run.SourceOptions, Options: run.Options,
	})
	if err != nil {
		return err
	}
	a.bar.clear()
	a.warn(result.Warnings...)
	return show(a, result, func() { a.printTables(result.Layout(a.Lang, result.Effective)) })
}

// openJSHIS opens an archive of J-SHIS files, or makes one of those in a folder.
func (a *app) openJSHIS(into **table.File, path string) error {
	if path == "" {
		return nil
	}
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		file, err := a.open(path)
		*into = &file
		return err
	}
	var archive bytes.Buffer
	writer, folder := zip.NewWriter(&archive), os.DirFS(path)
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || !jshis.IsParameterFile(name) {
			return err
		}
		if archive.Len() > jshis.MaxBytes {
			return jshis.TooLarge()
		}
		return storeFile(writer, folder, name)
	})
	err = cmp.Or(err, writer.Close())
	*into = &table.File{Name: filepath.Base(filepath.Clean(path)), Size: int64(archive.Len()), Content: &archive}
	return err
}

// storeFile leaves out the file's time, so that the same files make the same archive.
func storeFile(archive *zip.Writer, folder fs.FS, name string) error {
	file, err := folder.Open(name)
	if err != nil {
		return err
	}
	stored, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store})
	if err == nil {
		_, err = io.Copy(stored, io.LimitReader(file, jshis.MaxBytes+1))
	}
	return cmp.Or(err, file.Close())
}
