// Package simulation tests the product's promises with the real handlers, under every mode of the simulated Portal.
//
// Events arrive late, repeated and out of order at concurrent workers. Any outside call can fail, be throttled or lose
// its reply, and a worker can die or stall past its lease. An operator who knows the truth decides the reviews, but
// late.
//
//   - TestCareers (-careers): HR is right, about namesakes, renames, rehires, and a contractor who is hired under a
//     new id, in a tenant with look-alike users.
//   - TestMistakesInEvents (-mistakes): HR types a colleague's address for a joiner or a mover, and corrects it or
//     withdraws the offer. It offboards one person's id with another's address, reuses ids and addresses, and takes
//     terminations back.
//   - TestMistakesInRosters (-exports): HR's files of about 35 people have swapped names, shifted addresses, wrong
//     terminations, or a renamed or mistyped department, while people marry, join and leave. Some have a true layoff
//     or a new domain.
//   - TestScimClients (-pushes): An identity provider creates, renames, deactivates, reactivates and deletes users
//     while workers run, and repeats what gets a 429 or a 500. No account may go within its grace, and nothing may
//     need an operator.
//   - TestLostLedgers (-losses): HR is right, in events, rosters and SCIM, beside dismissals, erasures and audits. The
//     ledger is backed up, lost wholly or in part, and restored.
//
// The tenant must end as a small independent model says, whatever the order of delivery. Nobody may ever have two
// accounts, or be linked to another's. In the careers, no other account may be touched, the removal limit must hold,
// and every event and every change must be accounted for. Where HR errs, no account may be deleted before its holder
// has left, or be given details that were never theirs. The operator then follows the runbook until no review and no
// dead letter is left. All but the careers skip the mode in which Helix refuses every update.
//
// The model leaves out the mistakes that leave no sign. So:
//
//   - An old account under another name keeps its address, since a new one that arrived first would leave neither
//     sign.
//   - An offboard with only another person's address arrives before that person's own offboard.
//   - A termination is taken back within RemovalDelayHours.
//   - A joiner's new account may have a bad file's details until the next file, and rosters' logins come from ids.
//
// In TestLostLedgers, calls fail only just before the backup, and in some restores, which are then repeated. The stack
// may run on the empty table for days, and the operator may resume before the sources have said anything again. Nobody
// who stayed may be deleted, nobody who was forgotten may come back, and no outcome event's id may be published twice.
// Once the operator has followed the runbook, a leaver may keep an account only if an alarm or an audit tells of it.
//
// make soak runs 10,000 careers, 3,000 mistakes in events, 300 spells of rosters, 500 SCIM clients and 600 lost
// ledgers. Each test logs what its runs went through. For other runs, use go test ./internal/test/simulation -v
// -careers 2000 -mistakes 1000 -seed 7.
//
// A seed fixes the careers, the deliveries and the faults' dice, but not how
// goroutines interleave, so a failure may need several runs to show again.
package simulation
