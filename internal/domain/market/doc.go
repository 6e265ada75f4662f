// Package market owns the life of a task: its terms, offers, holds, contracts, workers, deliveries, files,
// disputes and deadlines, what each ending pays, and the view that a caller has of it.
//
// A service loads a Job, calls one decision on it, and stores the Effects that the decision left
// behind. What it hands to an API is a View.
package market
