// Package e2e holds the end-to-end tests. They run the deployed handlers in a
// sandbox, and judge them by what a user could see: the tenant, the queues, the
// history, the exports and the logs.
package e2e
