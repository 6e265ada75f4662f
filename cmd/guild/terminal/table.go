package terminal

import (
	"strings"
	"unicode/utf8"
)

// Row is one line of a table. Its style is that of its second cell.
type Row struct {
	Style Style
	Cells []string
}

// Table writes rows in columns, under a header. text/tabwriter would count a colour's code as width.
func (w *Writer) Table(header []string, rows []Row) {
	rows = append([]Row{{Cells: header}}, rows...)
	widths := make([]int, len(header))
	for _, row := range rows {
		for i, cell := range row.Cells {
			row.Cells[i] = strings.Join(strings.Fields(Clean(cell)), " ")
			widths[i] = max(widths[i], utf8.RuneCountInString(row.Cells[i]))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row.Cells {
			gap := strings.Repeat(" ", widths[i]-utf8.RuneCountInString(cell)+2)
			if i == 1 {
				cell = w.paint(row.Style, cell)
			}
			line.WriteString(cell + gap)
		}
		w.write(strings.TrimRight(line.String(), " ") + "\n")
	}
}
