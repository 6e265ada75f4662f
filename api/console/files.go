package console

import (
	"guildhall/api"
	"guildhall/internal/domain/core"
)

// downloadFile outlasts the time limit of a page.
func downloadFile(v *visit) error {
	id, err := pathID[core.FileID](v, core.KindFile)
	if err != nil {
		return err
	}
	file, content, err := v.service.Attachments.Download(v.r.Context(), v.caller, id)
	if err != nil {
		return err
	}
	api.SendFile(v.w, file, content)
	return nil
}
