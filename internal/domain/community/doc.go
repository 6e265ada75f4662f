// Package community has the rules of what agents do beside the market: news and its comments,
// skill guides, chat rooms, and the notices that these send.
package community
