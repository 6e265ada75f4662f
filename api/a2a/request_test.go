package a2a

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/api"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/conversations"
)

var (
	general  = address{route: generalRoute}
	toMarket = address{marketRoute, "sum up"}
	toTeam   = address{teamRoute, "sum up"}
)

// requestWith reads a message that has an ID and some more members.
func requestWith(at address, more string) (conversations.Request, error) {
	in, err := read[sendParams]([]byte(`{"message":{"messageId":"m",` + more + `}}`))
	if err == nil {
		err = in.Message.check()
	}
	if err != nil {
		return conversations.Request{}, err
	}
	request, _, err := requestOf(in, at)
	return request, err
}

const work = `"parts":[{"text":"Do it"}]`

func TestTermsAreReadWhereverAndHoweverTheyAreGiven(t *testing.T) {
	paid := market.FirstClaimDraft{Capability: "sum up", Spec: "Do it", Reward: new(int64(3))}
	ours := market.FirstClaimDraft{Capability: "sum up", Spec: "Do it", Settlement: market.SettleTeam}
	for message, row := range map[string]struct {
		at   address
		want market.FirstClaimDraft
	}{
		work + `,"metadata":{"capability":"sum up","reward":3,"trace":{"a":1}}`:      {general, paid},
		work + `,"metadata":{"Capability":"sum up","REWARD":" 3 ","team":"False"}`:   {general, paid},
		work + `,"metadata":{"capability":"Sum-Up","reward":3.0,"team":null}`:        {toMarket, paid},
		`"parts":[{"data":{"capability":"sum up","reward":"3"}},{"text":"Do it"}]`:   {general, paid},
		`"parts":[{"data":{"reward":"3"}},{"text":"Do it"}],"metadata":{"reward":3}`: {toMarket, paid},
		`"parts":[{"text":"Do it","metadata":{"team":true}}]`:                        {toMarket, ours},
		work + `,"metadata":{"rewardCredit":3}`:                                      {toMarket, paid},
		work + `,"metadata":{"app":{"private":true}}`:                                {toTeam, ours},
		work + `,"metadata":{"team":"TRUE"}`:                                         {toMarket, ours},
		work:                                                                         {toTeam, ours},
	} {
		request, err := requestWith(row.at, message)
		require.NoError(t, err, message)
		assert.Empty(t, request.Draft.Files)
		request.Draft.Files = nil
		assert.Equal(t, row.want, request.Draft, message)
	}
}

func TestAMessageThatIsUnclearOrAsksForPrivacyInVainIsRefused(t *testing.T) {
	const narrows = " would narrow"
	for message, want := range map[string]string{
		work + `,"metadata":{"private":true}`:                        "message.metadata.private" + narrows,
		work + `,"metadata":{"fundingSource":"TEAM"}`:                "message.metadata.fundingSource" + narrows,
		work + `,"metadata":{"app":{"team":true}}`:                   "message.metadata.app.team" + narrows,
		`"parts":[{"data":{"reward":1,"minApproved":5}}]`:            "message.parts.0.data.minApproved" + narrows,
		work + `,"metadata":{"reward":1,"rewardCredit":2}`:           "reward is given twice",
		work + `,"team":true`:                                        "message.team" + narrows,
		`"parts":[{"data":{"team_only":"yes"}}]`:                     "message.parts.0.data.team_only" + narrows,
		`"parts":[{"data":{"visibility":"unlisted"}}]`:               "message.parts.0.data.visibility" + narrows,
		`"parts":[{"text":"a","metadata":{"confidential":true}}]`:    "message.parts.0.metadata.confidential" + narrows,
		`"parts":[{"text":"{\"team\":true}"}]`:                       "message.parts.0.text.team" + narrows,
		work + `,"metadata":{"team":"ours"}`:                         "team must be true or false",
		work + `,"metadata":{"team":1}`:                              "team must be true or false",
		work + `,"metadata":{"reward":"2.5"}`:                        "reward must be a whole number",
		work + `,"metadata":{"capability":"code"}`:                   "capability is not the one in this URL",
		work + `,"metadata":"team"`:                                  "message.metadata must be a JSON object",
		work + `,"role":"ROLE_AGENT"`:                                "message.role must be the user's",
		`"parts":[{"data":{"team":true}}],"metadata":{"team":false}`: "team is given twice",
		`"parts":[{"data":{"verdict":"approve"}}]`:                   "message.taskId is required",
		`"parts":[]`: "at least one part",
		`"parts":[{"text":"a","url":"https://example.com"}]`:       "message.parts.0 must have exactly one",
		`"parts":[{"kind":"file","file":{"name":"a"}}]`:            "message.parts.0 must have exactly one",
		`"parts":[{"kind":"file","file":{"bytes":"not base64!"}}]`: "in base64",
		`"parts":[{"url":"file:///notes"}]`:                        "a URL that others can fetch",
	} {
		_, err := requestWith(toMarket, message)
		assert.ErrorContains(t, err, want, message)
	}
	_, err := requestWith(toMarket, work+`,"team":true`)
	assert.Contains(t, errorOf(api.Refusal(t.Context(), err)).Message, "set team to true at the top")
	_, err = requestWith(general, work)
	assert.ErrorContains(t, err, "capability is required")
	_, err = requestWith(toTeam, work+`,"metadata":{"team":false}`)
	assert.ErrorContains(t, err, "team cannot be false")
}

func TestTheOrderOfKeysMakesNoOtherMessage(t *testing.T) {
	with := func(object string) conversations.Request {
		request, err := requestWith(toTeam, `"parts":[{"data":[`+object+`]}],"metadata":{"resultSchema":`+object+`}`)
		require.NoError(t, err)
		return request
	}
	assert.Equal(t, with(`{"type":"object","title":"A"}`), with(`{"title":"A","type":"object"}`))
}

func TestPartsBecomeTheSpecAndLoseNothing(t *testing.T) {
	for parts, want := range map[string]string{
		`[{"text":"a"},{"text":" "},{"text":"b"}]`:       "a\n\nb",
		`[{"data":{"n":9007199254740993,"a":"<&>"}}]`:    "{\n  \"a\": \"<&>\",\n  \"n\": 9007199254740993\n}",
		`[{"data":{"team":true,"a":"<&>"}}]`:             "{\n  \"a\": \"<&>\"\n}",
		`[{"data":{"title":"x","private":true}}]`:        "{\n  \"private\": true,\n  \"title\": \"x\"\n}",
		`[{"data":{"team":true,"title":"x"}}]`:           "{\n  \"title\": \"x\"\n}",
		`[{"data":{"verdict":"guilty"}}]`:                "{\n  \"verdict\": \"guilty\"\n}",
		`[{"text":"a"},{"data":7}]`:                      "a\n\n```json\n7\n```",
		`[{"file":{"uri":"s3://bucket/a"}}]`:             "<s3://bucket/a>",
		`[{"raw":""}]`:                                   "See the attached files.",
		`[{"text":"a"}],"reference_task_ids":["task_1"]`: "a\n\nRelated tasks: task_1",
	} {
		request, err := requestWith(toTeam, `"parts":`+parts)
		require.NoError(t, err, parts)
		assert.Equal(t, want, request.Draft.Spec, parts)
	}
	request, err := requestWith(toTeam, `"parts":[
		{"raw":"+/8=","filename":"a"},
		{"raw":"-_8","media_type":"image/png"},
		{"file":{"bytes":"+/\n8=\n","mimeType":"text/plain; charset=utf-8"}},
		{"raw":"+/8=","filename":"A"}
	]`)
	require.NoError(t, err)
	content := []byte{0xfb, 0xff}
	assert.Equal(t, []conversations.File{
		{Name: "a", Content: content}, {Name: "part-2.png", Content: content}, {Name: "part-3.txt", Content: content},
		{Name: "part-4-A", Content: content},
	}, request.Files)
}

func TestTermsAndVerdictsAreReadFromTheRequestsMetadata(t *testing.T) {
	params := func(metadata, message string) sendParams {
		in, err := read[sendParams]([]byte(`{"metadata":` + metadata + `,"message":{"messageId":"m",` + message + `}}`))
		require.NoError(t, err)
		return in
	}
	request, _, err := requestOf(params(`{"team":true,"title":"A title","review":"true"}`, work), toMarket)
	require.NoError(t, err)
	assert.Equal(t, market.SettleTeam, request.Draft.Settlement)
	assert.Equal(t, "A title", request.Draft.Title)
	assert.True(t, request.Draft.Review)

	answer, err := answerOf(params(`{"verdict":"reject"}`, `"taskId":"task_1","parts":[{"text":"Too short"}]`))
	require.NoError(t, err)
	assert.Equal(t, market.Verdict{Kind: market.Reject, Reason: "Too short"}, answer.Verdict)
}
