package app

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"

	"guildhall/api"
	"guildhall/internal/platform/webhook"
)

// plainPath can stand in a link, a header or a cookie as it is, and no browser would rewrite it.
var plainPath = regexp.MustCompile(`^(/\.*[\w~@-][\w~@.-]*)*/*$`)

// checkSite finds what is wrong with the public URL's path, and with the origins that may call MCP.
func (c *Config) checkSite() error {
	if public, err := url.Parse(c.PublicURL); err == nil && !plainPath.MatchString(public.EscapedPath()) {
		return errors.New("--public-url may have a path such as /hall, of letters, digits and - _ . ~ @")
	}
	for _, origin := range c.MCPOrigins {
		if api.Origin(origin) == "" {
			return fmt.Errorf("--mcp-origins takes origins such as https://host.example, and %q is none", origin)
		}
	}
	return nil
}

func (c *Config) clientDocuments() *webhook.Fetcher {
	if c.NoClientDocuments {
		return nil
	}
	return webhook.NewFetcher(c.AllowPrivateWebhooks, c.ClientDocumentRoots)
}
