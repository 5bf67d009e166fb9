// Package infra has no code. Its tests hold the templates to the functions,
// the sandbox and the docs.
package infra
