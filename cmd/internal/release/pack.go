package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"time"
)

// packed is the time on every member, so that the same source gives the same archives.
var packed = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

func packTar(folder string, members []member) ([]byte, error) {
	var archive bytes.Buffer
	compressor := gzip.NewWriter(&archive)
	out := tar.NewWriter(compressor)
	for _, m := range members {
		header := &tar.Header{Name: folder + "/" + m.name, Mode: int64(m.mode), Size: int64(len(m.content)), ModTime: packed}
		if err := out.WriteHeader(header); err != nil {
			return nil, err
		}
		if _, err := out.Write(m.content); err != nil {
			return nil, err
		}
	}
	err := errors.Join(out.Close(), compressor.Close())
	return archive.Bytes(), err
}

func packZip(folder string, members []member) ([]byte, error) {
	var archive bytes.Buffer
	out := zip.NewWriter(&archive)
	for _, m := range members {
		file, err := out.CreateHeader(&zip.FileHeader{Name: folder + "/" + m.name, Method: zip.Deflate, Modified: packed})
		if err != nil {
			return nil, err
		}
		if _, err := file.Write(m.content); err != nil {
			return nil, err
		}
	}
	err := out.Close()
	return archive.Bytes(), err
}
