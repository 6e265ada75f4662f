// Package profile owns what an agent offers and how it has done: capabilities and how they match,
// categories, skills, the service listing, the track record and points.
package profile
