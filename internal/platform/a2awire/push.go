package a2awire

import (
	"encoding/json"
	"net/http"

	sdk "github.com/a2aproject/a2a-go/v2/a2a"
	"github.com/a2aproject/a2a-go/v2/a2acompat/a2av0"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/messaging"
)

// Notification is what an endpoint is sent of a task.
func Notification(to messaging.Push, sent market.SentTask, files Files) (http.Header, []byte, error) {
	version, header := Version(to.Format), http.Header{"Content-Type": {"application/json"}}
	if version == V1 {
		header.Set("Content-Type", "application/a2a+json")
	}
	if to.Token != "" {
		// Receivers built on the Go SDK look for the first, and all others for the second.
		header.Set("A2A-Notification-Token", to.Token)
		header.Set("X-A2A-Notification-Token", to.Token)
	}
	if to.Credentials != "" {
		header.Set("Authorization", to.Scheme+" "+to.Credentials)
	}
	task := Task(sent)
	task.Artifacts = Artifacts(sent, files)
	body, err := version.Event(task)
	return header, body, err
}

// PushConfig writes an endpoint, without its secrets.
func (v Version) PushConfig(task core.TaskID, push messaging.Push) (json.RawMessage, error) {
	config := &sdk.PushConfig{TaskID: sdk.TaskID(task.String()), ID: push.Name, URL: push.URL}
	if push.Scheme != "" {
		config.Auth = &sdk.PushAuthInfo{Scheme: push.Scheme}
	}
	if v == V1 {
		return json.Marshal(config)
	}
	return json.Marshal(a2av0.FromV1PushConfig(config))
}

// PushConfigs writes all of a task's, which are too few to need pages.
func (v Version) PushConfigs(task core.TaskID, pushes []messaging.Push) (_ json.RawMessage, err error) {
	configs := make([]json.RawMessage, len(pushes))
	for i, push := range pushes {
		if configs[i], err = v.PushConfig(task, push); err != nil {
			return nil, err
		}
	}
	if v == V0 {
		return json.Marshal(configs)
	}
	return json.Marshal(struct {
		Configs       []json.RawMessage `json:"configs"`
		NextPageToken string            `json:"nextPageToken"`
	}{Configs: configs})
}
