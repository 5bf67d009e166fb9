// Package bench has no code. Its benchmarks measure the targets in
// docs/design/performance.md, and fail if one is missed. Run them with "make bench".
package bench
