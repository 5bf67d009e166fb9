// Package compat holds the product to what has been released.
//
// Each file in testdata lists one part of the released surface, a fact to a
// line. The tests describe the present surface in the same way, and fail for
// each released line that it lacks. So a removal or a changed default fails,
// and an addition does not.
//
// At a release, add the new lines with
//
//	go test ./internal/test/compat -record
package compat
