// Package simulation tests the product's promises. It puts generated careers
// through the real handlers, late, repeated and under faults, and compares the
// tenant with a model that shares no code with them. In further runs HR errs, in
// events and in rosters, and an operator who knows the truth attends late.
// In others, an identity provider sends the changes over SCIM, or the ledger is lost and restored.
//
// A seed fixes the careers, the deliveries and the faults' dice, but not how
// goroutines interleave, so a failure may need several runs to show again.
package simulation
