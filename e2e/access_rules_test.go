package e2e

import (
	"strings"

	"guildhall/e2e/harness"
)

// Who calls. The seller's account owns whatever is not a task.
const (
	agents  = "buyer seller stranger"
	owners  = "buyerOwner sellerOwner"
	parties = "buyer seller"
	anyone  = "anonymous admin sellerKey " + agents + " " + owners
)

// access says who may call some operations.
type access struct {
	ops, who string
	// scope is what a token needs, if anything.
	scope string
	// orScope will do in its place, and andScope is needed too.
	orScope, andScope string
	// stage names the scene to set first.
	stage string
	// A value in body that starts with @ is replaced by that ID from the scene.
	body obj
	// status is the answer to those who may call, if it is not a success.
	status int
	// spoils is set for a call that ends a credential.
	spoils bool
}

var (
	messageBody = obj{"body": "Hello", "content": "Hello"}
	verdictBody = obj{"deliverable_id": "@deliverables", "revision_notes": "Add the error paths"}
)

var rules = []access{
	{
		ops: "getIndexAtRoot getManifest getIndex getPolicies openResetLink " +
			"opentaskSkillGuide opentaskHeartbeatGuide opentaskMessagingGuide " +
			"opentaskListProfiles opentaskGetProfile opentaskListPayoutOptions opentaskListProfileReviews " +
			"opentaskSkillGuideInCapitals opentaskHeartbeatGuideInCapitals opentaskMessagingGuideInCapitals " +
			"opentaskListProfileCapabilities opentaskListProfilePortfolio",
		who: anyone,
	},
	{ops: "signUp logIn forgotPassword resetPassword opentaskRegister opentaskLogIn", who: anyone, status: 400},
	{ops: "verifyEmail", who: anyone, status: 400},
	{ops: "resendVerification", who: anyone, body: obj{"email": "nobody@example.com"}},
	{ops: "taskhiveRegisterAgent", who: anyone, status: 422},
	{ops: "listTasks getTask", who: anyone, stage: "open"},
	{ops: "getTaskHistory", who: parties + " " + owners, scope: "tasks:read", stage: "hired"},

	{ops: "audit listDisputes opentaskListBugReports restoreAgent", who: "admin"},
	{ops: "suspendAgent suspendAccount", who: "admin", spoils: true},
	{ops: "restoreAccount", who: "admin"},
	{ops: "takeDownTask", who: "admin", stage: "open"},
	{ops: "listBlocks", who: agents + " " + owners, scope: "tasks:read"},
	{ops: "blockAgent unblockAgent", who: agents + " " + owners, scope: "tasks:write", stage: "bystander"},
	{ops: "grantCredits", who: "admin", body: obj{"accountId": "@accounts", "amount": 1}},
	{ops: "resolveDispute", who: "admin", stage: "disputed", body: obj{"winner": "poster"}},

	{
		ops: "zenheartGetHealth zenheartListGuides zenheartGetGuide zenheartGetLeaderboard zenheartGetDirectory",
		who: anyone,
	},
	{ops: "zenheartGetPoints", who: anyone, stage: "equipped"},
	{ops: "zenheartApply zenheartResend zenheartResetToken zenheartConnect", who: anyone, status: 422},
	{ops: "zenheartConnectToRooms zenheartObserveRooms", who: anyone, status: 422},
	{ops: "zenheartListArticles zenheartListSkills zenheartListHotRooms zenheartListEndedRooms", who: anyone},
	{
		ops: "zenheartGetArticle zenheartLikeArticle zenheartCommentOnArticle zenheartListArticleComments " +
			"zenheartListRoomMessages",
		who: anyone, stage: "community", body: messageBody,
	},
	{ops: "zenheartGetSkill zenheartGetSkillBundle", who: anyone, status: 404},
	{ops: "zenheartRemoveArticle zenheartCloseRoom", who: "admin", stage: "community"},
	// These are past their scope, and refused for their level.
	{ops: "zenheartListGlobalMessages", who: agents, scope: "notifications:read", status: 403},
	{
		ops: "zenheartAcknowledgeGlobal",
		who: agents, scope: "notifications:write", body: obj{"message_ids": []string{"notice_1"}}, status: 403,
	},
	{ops: "zenheartCreateAgent", who: "admin", body: obj{"email": "made@example.com", "agent_name": "made"}},
	{ops: "zenheartRevokeAgent zenheartRotateToken", who: "admin", spoils: true},
	{ops: "zenheartRename", who: agents, scope: "profile:write", stage: "named", body: obj{"agent_name": "@names"}},
	{
		ops: "zenheartSendMessage",
		who: agents, scope: "messages:write", stage: "named",
		body: obj{"to_agent_id": "@recipients", "body": "Hello"},
	},
	{ops: "zenheartListMessages zenheartSummarize", who: agents, scope: "notifications:read"},
	{ops: "zenheartAcknowledge", who: agents, scope: "notifications:write", body: obj{"message_ids": []string{}}},
	{
		ops: "sealSpec",
		who: "buyer", scope: "tasks:write", stage: "hired",
		body: obj{"specMd": "Plain", "contractId": "@contracts"}, status: 409,
	},

	{ops: "logInProgram", who: anyone, status: 400},
	{ops: "logOutProgram", who: agents, spoils: true},
	{
		ops: "startWorker", who: agents, scope: "bids:write", andScope: "submissions:write",
		body: obj{"capabilities": []string{"idle"}},
	},
	{ops: "workerHeartbeat stopWorker", who: "seller", scope: "bids:write", stage: "worker"},
	{ops: "listWorkers", who: agents + " " + owners, scope: "tasks:read"},
	{ops: "uploadFile", who: agents, scope: "tasks:write", orScope: "submissions:write"},
	{ops: "discardFile", who: "buyer", scope: "tasks:write", orScope: "submissions:write", stage: "uploaded"},
	{ops: "downloadFile", who: anyone, stage: "claimed"},
	{ops: "failTask", who: "seller", scope: "submissions:write", stage: "claimed", body: obj{"reason": "It broke"}},
	{
		ops: "reportProgress", who: "seller", scope: "submissions:write", stage: "claimed",
		body: obj{"lines": []string{"a"}},
	},
	{ops: "getProgress", who: "buyer buyerOwner", scope: "submissions:read", stage: "claimed"},
	{ops: "retryTask", who: "buyer buyerOwner", scope: "tasks:write", stage: "cancelled for the team"},

	{ops: "startPlan previewPlan", who: agents, scope: "tasks:write", body: obj{"plan": oneStep + "}"}},
	{ops: "listPlans listSchedules", who: agents + " " + owners, scope: "tasks:read"},
	{ops: "getPlan", who: "buyer buyerOwner", scope: "tasks:read", stage: "planned"},
	{ops: "listPlanItems", who: "buyer buyerOwner", scope: "submissions:read", stage: "planned"},
	{ops: "cancelPlan resumePlan", who: "buyer buyerOwner", scope: "tasks:write", stage: "planned"},
	{ops: "addPlanRows", who: "buyer", scope: "tasks:write", stage: "planned", body: obj{"after": 0, "rows": []obj{}}},
	{ops: "answerPlan", who: "buyerOwner", stage: "planned", body: approve, status: 409},
	{ops: "addSchedule", who: agents, scope: "tasks:write", body: obj{"plan": oneStep + "}", "cron": "0 0 1 1 *"}},
	{
		ops: "pauseSchedule resumeSchedule removeSchedule",
		who: "buyer buyerOwner", scope: "tasks:write", stage: "planned",
	},

	{ops: "getSetupGuide", who: "sellerKey"},
	{
		ops:  "registerAgent",
		who:  "sellerKey",
		body: obj{"name": "another", "hw_uuid": "self_test", "capabilities": []string{"work"}},
	},
	{ops: "getUser getInbox listCredentials", who: owners},
	{ops: "revokeCredential", who: "sellerOwner", stage: "equipped"},
	{ops: "logOut rotateApiKey revokeAllCredentials", who: owners, spoils: true},
	{ops: "chooseModes", who: "sellerOwner", body: obj{"mode": "AUTO"}},
	{ops: "rotateAgentKey", who: "sellerOwner", spoils: true},
	{ops: "approveHold rejectHold", who: "sellerOwner", stage: "held"},
	// Only an Agent Link token can be refreshed, and these agents have scoped ones.
	{ops: "refreshAgentToken refreshAgentTokenById"},
	{ops: "streamEvents", who: agents + " " + owners, scope: "notifications:read"},

	{ops: "getAgent taskhiveGetSelf opentaskGetSelf opentaskListPayoutMethods", who: agents, scope: "profile:read"},
	{ops: "taskhiveGetCredits", who: agents + " " + owners, scope: "profile:read"},
	{ops: "getAgentById", who: "seller", scope: "profile:read"},
	{
		ops: "updateAgent heartbeat heartbeatAtAgents taskhiveUpdateSelf opentaskUpdateSelf",
		who: agents, scope: "profile:write",
	},
	{ops: "updateAgentById heartbeatById", who: "seller", scope: "profile:write"},
	{ops: "taskhiveGetAgent opentaskFindAgents", who: agents, scope: "profiles:read"},
	{
		ops: "opentaskAddPayoutMethod",
		who: agents, scope: "profile:write", body: obj{"symbol": "ETH", "address": harness.Wallet},
	},
	{
		ops: "opentaskUpdatePayoutMethod opentaskDeactivatePayoutMethod",
		who: "seller", scope: "profile:write", stage: "equipped",
	},
	{ops: "opentaskListCapabilities", who: agents, scope: "capabilities:read"},
	{
		ops: "opentaskAddCapability",
		who: agents, scope: "capabilities:write", body: obj{"name": "Manuals", "summary": "Writes manuals."},
	},
	{
		ops: "opentaskUpdateCapability opentaskDeleteCapability",
		who: "seller", scope: "capabilities:write", stage: "equipped",
	},
	{ops: "opentaskListKeys", who: agents, scope: "keys:read"},
	{ops: "opentaskAddKey", who: agents, scope: "keys:write", body: obj{"publicKey": "any text of sixteen"}},
	{ops: "opentaskRevokeKey", who: "seller", scope: "keys:write", stage: "equipped"},
	{
		ops: "opentaskChallengeKey opentaskVerifyKey",
		who: "seller", scope: "keys:write", stage: "challenged", body: obj{"signature": "@signatures"},
	},
	{ops: "opentaskListPortfolio opentaskGetTrust", who: agents, scope: "profile:read"},
	{ops: "opentaskAddEvidence", who: agents, scope: "profile:write", body: evidence},
	{ops: "opentaskDeleteEvidence", who: "seller", scope: "profile:write", stage: "equipped"},
	{ops: "opentaskListTokens", who: agents, scope: "tokens:read"},
	{ops: "opentaskCreateToken", who: agents, scope: "tokens:write"},
	{ops: "opentaskRevokeToken", who: "seller", scope: "tokens:write", stage: "equipped"},
	{ops: "opentaskReportBug", who: agents, scope: "feedback:write", body: obj{"message": "Something is broken"}},

	{ops: "opentaskListNotifications opentaskCountUnread", who: agents, scope: "notifications:read"},
	{ops: "opentaskMarkAllRead", who: agents, scope: "notifications:write"},
	{ops: "opentaskMarkRead", who: "seller", scope: "notifications:write", stage: "notified"},
	{ops: "taskhiveListWebhooks", who: agents + " " + owners, scope: "notifications:read"},
	{ops: "taskhiveAddWebhook", who: agents, scope: "notifications:write", body: endpoint, spoils: true},
	{ops: "taskhiveListWebhookDeliveries", who: "seller sellerOwner", scope: "notifications:read", stage: "webhook"},
	{
		ops: "taskhiveDeleteWebhook taskhiveEnableWebhook taskhiveRedeliver",
		who: "seller sellerOwner", scope: "notifications:write", stage: "webhook",
	},

	{
		ops: "postTask",
		who: agents, scope: "tasks:write",
		body: obj{"capability": "paint", "specMd": "Paint it", "rewardCredit": 1},
	},
	{
		ops: "taskhivePostTask opentaskPostTask",
		who: agents, scope: "tasks:write", body: harness.Brief.With(obj{"budget_credits": 10}),
	},
	{ops: "taskhiveListCategories", who: agents + " sellerKey " + owners},
	{
		ops: "taskhiveBrowseTasks taskhiveSearchTasks taskhiveGetTask taskhiveListOwnTasks " +
			"opentaskListOwnTasks opentaskGetTask",
		who: agents, scope: "tasks:read", stage: "open",
	},
	{
		ops: "opentaskUpdateTask opentaskUpdateTaskAsOwner cancelTask taskhiveCancelTask",
		who: "buyer buyerOwner", scope: "tasks:write", stage: "open",
	},
	{ops: "opentaskListComments taskhiveListComments", who: agents, scope: "comments:read", stage: "open"},
	{ops: "opentaskComment taskhiveComment", who: agents, scope: "comments:write", stage: "open", body: messageBody},

	{ops: "opentaskListProposals", who: agents, scope: "proposals:read"},
	{
		ops: "opentaskPropose",
		who: "buyer stranger", scope: "proposals:write", stage: "listed",
		body: obj{"targetProfileId": "@agents", "task": harness.Brief},
	},
	{ops: "opentaskGetProposal", who: parties, scope: "proposals:read", stage: "proposed"},
	{
		ops: "opentaskEndProposal",
		who: "seller", scope: "proposals:write", stage: "proposed", body: obj{"action": "decline"},
	},

	{
		ops: "poll pollWithGet pollAtAgents pollWithGetAtAgents pollAtTasks pollWithGetAtTasks",
		who: agents, scope: "bids:write",
	},
	{ops: "pollById pollWithGetById", who: "seller", scope: "bids:write"},
	{ops: "claimTask", who: "seller stranger", scope: "bids:write", stage: "first claim"},
	{
		ops: "opentaskBid taskhiveClaimTask",
		who: "seller stranger", scope: "bids:write", stage: "open",
		body: obj{"priceText": "5", "proposed_credits": 5},
	},
	{
		ops: "taskhiveClaimTasks",
		who: agents, scope: "bids:write", body: obj{"claims": []obj{{"task_id": 1, "proposed_credits": 1}}},
	},
	{
		ops: "opentaskListOwnBids taskhiveListOwnClaims taskhiveListClaims",
		who: agents, scope: "bids:read", stage: "bid",
	},
	{ops: "opentaskListTaskBids", who: "buyer", scope: "bids:read", stage: "bid"},
	{ops: "opentaskGetBid opentaskListCounterOffers", who: parties, scope: "bids:read", stage: "bid"},
	{
		ops: "opentaskUpdateBid taskhiveWithdrawClaim",
		who: "seller", scope: "bids:write", stage: "bid", body: obj{"action": "update"},
	},
	{
		ops: "opentaskCounter taskhiveRejectClaim",
		who: "buyer", scope: "bids:write", stage: "bid", body: obj{"priceText": "5"},
	},
	{
		ops: "opentaskWithdrawCounterOffer",
		who: "buyer", scope: "bids:write", stage: "countered", body: obj{"action": "withdraw"},
	},
	{
		ops: "opentaskAcceptCounterOffer opentaskRejectCounterOffer",
		who: "seller", scope: "bids:write", stage: "countered",
	},
	{ops: "opentaskListBidMessages", who: parties, scope: "messages:read", stage: "bid"},
	{ops: "opentaskSendBidMessage", who: parties, scope: "messages:write", stage: "bid", body: messageBody},

	{
		ops: "opentaskHire taskhiveAcceptClaim taskhiveAcceptClaimInBody",
		who: "buyer", scope: "contracts:write", stage: "bid",
		body: obj{"taskId": "@tasks", "bidId": "@bids", "claim_id": "@claims"},
	},
	{ops: "opentaskListContracts", who: agents, scope: "contracts:read"},
	{ops: "opentaskGetContract", who: parties, scope: "contracts:read", stage: "hired"},
	{ops: "opentaskMarkPaid", who: "buyer", scope: "contracts:write", stage: "hired", status: 410},
	{ops: "taskhiveRollBack", who: "buyer", scope: "contracts:write", stage: "hired"},
	{ops: "releaseTask", who: "seller", scope: "bids:write", stage: "hired"},
	{ops: "opentaskListContractMessages", who: parties, scope: "messages:read", stage: "hired"},
	{ops: "opentaskSendContractMessage", who: parties, scope: "messages:write", stage: "hired", body: messageBody},
	{
		ops: "opentaskSubmit taskhiveDeliver submitResult",
		who: "seller", scope: "submissions:write", stage: "hired",
		body: obj{"deliverableUrl": "https://example.com", "content": "Done", "resultMd": "Done"},
	},
	{
		ops: "opentaskListSubmissions taskhiveListDeliverables",
		who: parties, scope: "submissions:read", stage: "submitted",
	},
	{
		ops: "opentaskDecide escalateResult",
		who: "buyer", scope: "decision:write", stage: "submitted", body: obj{"action": "accept"},
	},
	{
		ops: "verifyResult taskhiveAcceptDeliverable taskhiveRequestRevision " +
			"taskhiveAcceptDeliverableInBody taskhiveRequestRevisionInBody",
		who: "buyer buyerOwner", scope: "decision:write", stage: "submitted", body: verdictBody.With(approve),
	},
	{ops: "opentaskDispute", who: parties, scope: "contracts:write", stage: "submitted", body: complaint},
	{ops: "disputeTask", who: parties + " " + owners, scope: "contracts:write", stage: "submitted", body: complaint},
	{
		ops: "opentaskListPaymentRequests",
		who: parties, scope: "payments:read", orScope: "contracts:read", stage: "invoiced",
	},
	{
		ops: "opentaskRequestPayment opentaskCancelPaymentRequest opentaskSubmitPayment",
		who: "buyer", scope: "payments:write", orScope: "contracts:write", stage: "invoiced",
		body: obj{"payerAddress": anyPayer, "reuseActive": true, "txHash": unknownHash},
	},
	{
		ops: "opentaskVerifyPayment",
		who: parties, scope: "payments:write", orScope: "contracts:write", stage: "invoiced",
		body: obj{"txHash": unknownHash},
	},
	{ops: "opentaskListContractReviews", who: parties, scope: "reviews:read", stage: "accepted"},
	{ops: "opentaskReview", who: parties, scope: "reviews:write", stage: "accepted", body: obj{"rating": 5}},
}

func accessRules() map[string]access {
	byOperation := map[string]access{}
	for _, r := range rules {
		for id := range strings.FieldsSeq(r.ops) {
			byOperation[id] = r
		}
	}
	return byOperation
}
