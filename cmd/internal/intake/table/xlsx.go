package table

import (
	"io"

	"github.com/isewan/isewan/domain"
)

func (r *Reader) openWorkbook(io.Reader) error { return domain.Refuse("table.not_a_table") }
