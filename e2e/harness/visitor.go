package harness

import (
	"html"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Visitor uses the console as a browser without scripts would.
type Visitor struct {
	t      testing.TB
	url    string
	client *http.Client
	// Header is sent with every request, and Page is the last that was shown.
	Header http.Header
	Page   *Page
}

// Page is where a request ended, after any redirects within the site.
type Page struct {
	*Reply
	Path string
}

// NewVisitor returns a visitor with no cookies.
func (h *Hall) NewVisitor() *Visitor {
	jar, _ := cookiejar.New(nil)
	return &Visitor{
		t:      h.t,
		url:    h.URL,
		client: &http.Client{Jar: jar, Transport: httpClient.Transport, CheckRedirect: stayOnSite},
		Header: http.Header{"Accept": {"text/html"}},
	}
}

func stayOnSite(next *http.Request, earlier []*http.Request) error {
	if next.URL.Host != earlier[0].URL.Host || len(earlier) >= 10 {
		return http.ErrUseLastResponse
	}
	return nil
}

// Visit logs the owner in to the console.
func (o *Owner) Visit() *Visitor {
	o.t.Helper()
	visitor := o.hall.NewVisitor()
	visitor.Send("/login", "email", o.Email, "password", Password).OK()
	return visitor
}

// VisitAsOperator logs in with the admin key.
func (h *Hall) VisitAsOperator() *Visitor {
	h.t.Helper()
	visitor := h.NewVisitor()
	visitor.Send("/operator/login", "key", h.AdminKey).OK()
	return visitor
}

// Open goes to a page.
func (v *Visitor) Open(path string) *Page {
	v.t.Helper()
	return v.do(http.MethodGet, path, nil)
}

// Fetch gets what is no page, such as a style sheet or a download.
func (v *Visitor) Fetch(path string) *Reply {
	v.t.Helper()
	reply, _ := v.request(http.MethodGet, path, nil)
	return reply
}

// Send posts fields, given as names and values in turn, and no others.
func (v *Visitor) Send(path string, fields ...string) *Page {
	v.t.Helper()
	return v.post(path, url.Values{}, fields)
}

var hiddenField = regexp.MustCompile(`<input type="hidden" name="(\w+)" value="([^"]*)"`)

// Submit is Send for a form on the present page, with its hidden fields.
func (v *Visitor) Submit(action string, fields ...string) *Page {
	v.t.Helper()
	pattern := regexp.MustCompile(`(?s)method="post" action="` + regexp.QuoteMeta(action) + `".*?</form>`)
	form := pattern.FindString(v.Page.Body)
	require.NotEmpty(v.t, form, "%s has no form for %s", v.Page.Path, action)
	values := url.Values{}
	for _, match := range hiddenField.FindAllStringSubmatch(form, -1) {
		values.Set(match[1], html.UnescapeString(match[2]))
	}
	return v.post(action, values, fields)
}

func (v *Visitor) post(path string, values url.Values, fields []string) *Page {
	v.t.Helper()
	for pair := range slices.Chunk(fields, 2) {
		values.Set(pair[0], pair[1])
	}
	return v.do(http.MethodPost, path, strings.NewReader(values.Encode()))
}

func (v *Visitor) do(method, path string, form io.Reader) *Page {
	v.t.Helper()
	reply, endedAt := v.request(method, path, form)
	v.Page = &Page{Reply: reply, Path: endedAt}
	assert.Contains(v.t, reply.Header.Get("Content-Security-Policy"), "default-src 'none'", reply.request)
	assert.NotContains(v.t, reply.Body, "ZgotmplZ", "%s has a value that the template refused", reply.request)
	return v.Page
}

func (v *Visitor) request(method, path string, form io.Reader) (reply *Reply, endedAt string) {
	v.t.Helper()
	request, err := http.NewRequestWithContext(v.t.Context(), method, v.url+path, form)
	require.NoError(v.t, err)
	request.Header = v.Header.Clone()
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := v.client.Do(request)
	require.NoError(v.t, err)
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	require.NoError(v.t, err)

	return &Reply{
		t: v.t, request: method + " " + path,
		Code: response.StatusCode, Header: response.Header, Body: string(text),
	}, response.Request.URL.Path
}

// Shows checks that the page has each text.
func (p *Page) Shows(texts ...string) *Page {
	p.t.Helper()
	for _, text := range texts {
		assert.Contains(p.t, html.UnescapeString(p.Body), text, p.request)
	}
	return p
}

// Hides checks that it has none of them.
func (p *Page) Hides(texts ...string) *Page {
	p.t.Helper()
	for _, text := range texts {
		assert.NotContains(p.t, html.UnescapeString(p.Body), text, p.request)
	}
	return p
}

// Find returns the first match of a pattern, or of its group if it has one.
func (p *Page) Find(pattern string) string {
	p.t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(html.UnescapeString(p.Body))
	require.NotNil(p.t, match, "%s has no %s: %s", p.request, pattern, p.Body)
	return match[len(match)-1]
}
