// Package story plays the rules' stories, in memory and in every order of delivery.
//
// Stories are text files in testdata that say what HR says, what an operator does, and what must follow. They run in
// memory, on the real engine and intake's real decisions. Queues, tables, permissions and vendors' formats are for the
// tests in internal/test/e2e.
//
//	== An offboard with another person's address is cancelled
//	onboard 1 Zoe Weber zoe@a.example
//	onboard 2 Ben Kato ben@a.example
//	settle
//	offboard 1 ben@a.example
//	> account ben@a.example: Ben Kato; of 2
//	> account zoe@a.example: Zoe Weber; of 1
//	> review of 1, identity_change: delete zoe@a.example
//	>   The offboard has this person's id, but the address of person 2.
//	cancel 1
//	> account ben@a.example: Ben Kato; of 2
//	> account zoe@a.example: Zoe Weber; of 1
//
// A story begins on Monday 1 March 2027 at 09:00 UTC, with an empty tenant and the Scope true. Messages that are sent
// one after another are delivered in every order, each any number of times, and a worker may die after any write.
// Lines that begin with > are all that there is once the workers have finished: accounts, reviews, findings, scheduled
// and unfinished steps, and dead letters. If the order matters, each result is there, with > or between.
//
// # Writing one
//
// Add it to its topic's file after a line == TITLE, with a bare > wherever you want the state. Then:
//
//	go test ./internal/test/story -run Stories -rewrite
//	git diff internal/test/story/testdata
//
// Read what was written, and hold it against the docs: from now on it is what must follow. Do the same after changing
// a rule. An > or needs a reason. Where the order is not the point, put settle between the acts, which also keeps the
// story fast: each message that is under way multiplies the states.
//
// # The verbs
//
// DETAILS are [FIRST [LAST]] [ADDRESS], or first= and last=. A block is the lines below, indented by two spaces. A
// line that begins with # is a comment.
//
// HR and identity providers:
//
//   - onboard, update, offboard, cancel ID DETAILS: An event. It takes on=DATE, zone=, login=, auth=, manager=,
//     department=, title=, and ago=2h for when it was recorded.
//   - request: The block's events, sent together.
//   - roster [SOURCE]: A file of the block's rows: id, first name, last name, address, department, hire date and
//     termination date, unless it has a header. A source must be in RosterSources.
//   - hr: All that the HR system has from now on. It sends nothing. A line is one employment: ID DETAILS, with
//     department= (IT), manager=, title=, status=, and the dates start= (2020-01-06), end=, worked=, final= and
//     contract=. is= takes unexplained, assignment, hiring, no-show, revived, jobless, and dated for a status that
//     speaks of the day of the read.
//   - hr down, hr up: Whether it answers before a scheduled step.
//   - read [ID], revoke ID [2h]: Intake reads everyone or one person, or hears that access was revoked.
//   - scim ID active|inactive|deleted DETAILS: A SCIM request. It takes user=, a position, number=, and twin=ID for a
//     user with the same externalId, who is deactivated first.
//
// Operators, Helix and time, which wait for the workers to finish:
//
//   - approve, reject [ID]...: Decides these people's reviews, or all.
//   - approve-ahead ID..., dismiss ID, forget ID, pause, resume: As the commands do. What the tool would refuse does
//     nothing.
//   - link ID LOGIN [also]; unlink, hand, not-theirs ID LOGIN: hand links an account that is another id's.
//   - sponsor DETAILS, sponsor account=LOGIN, extend WHO: As sponsor add and sponsor extend do, with by=ADDRESS and
//     until=DATE. For dismiss, unlink and approve-ahead, a sponsored account's login stands for its id.
//   - restore WHO [expired]: As the command does. A login stands for a sponsored or an unlinked id. With expired, the
//     history is gone.
//   - dismiss-account LOGIN: Dismisses an unlinked account.
//   - certify LOGIN [NAME]: Orders that account removed, as closing a certification does. Each result stays in the
//     state, as a line.
//   - replay: Sends the dead letters again.
//   - account LOGIN DETAILS: Makes or changes an account by hand. It takes status=, type=, made=DATE, and of=ID for
//     whose it truly is.
//   - delete-by-hand LOGIN
//   - helix down, refuses, clashes, lags, keeps LOGIN, works: It is unavailable, refuses writes, calls changed details
//     taken, does not list new accounts, calls a login taken, or is well again.
//   - set PARAMETER VALUE: Changes the stack.
//   - wait 2d, until 2027-03-05 09:00, settle: Lets time pass, or none.
//
// About other lines:
//
//   - meanwhile ACT: Does not wait for the workers. After meanwhile wait, they are that late.
//   - late ACT, deliver: Its messages are held up until deliver.
//   - again WORDS: Repeats the first act that begins so, with its time.
//   - try ACT, dry-run ACT, show ID: The next > has only what a worker would report of the act, or the names and
//     addresses on record. Nothing changes.
//   - position ID...: The next > has only these people's positions, and every move in their history.
//   - check ACT, leavers, why WHO: Likewise: the tool's objection to a sponsor or an extend, whom audit leavers lists,
//     or the sentence that show begins with.
//   - truth ID works|rehired|left|leaves DATE, mistaken ACT: What is so, and which act is untrue. Every write for that
//     person is then held to it.
//   - same ID...: These ids are one person's, whose truth is told by the first.
//   - conclude: Checks the promises about a stack at rest.
//
// Crowds. A row whose id is a range, as in 10..49,Pat,Roe#,p#@a.example,IT,2020-01-06,, stands for each of them, with
// the id for #. So does account 10..49 old# .... A crowd is handled in one order and without deaths, and its lines are
// counted, as in 40 × account p#@a.example.
//
// # Exploring every history
//
// make explore plays every history of four acts, and .ci/run every history of three. DEPTH sets another length; going
// from three to four takes about 60 times as long. The acts are the kinds in a .kinds file, which begins with a story
// that sets the scene:
//
//   - linked.kinds: Two linked people, and an account with one's name. 21: right rosters, each sort of wrong one,
//     mistyped offboards, approving, rejecting, dismissing, restoring, and late workers.
//   - unlinked.kinds: Two people whom the ledger does not know, and a colleague's account. 14: right and wrong events,
//     rejecting, pausing, and late workers.
//   - ids.kinds: One person, of whom a roster, a spreadsheet and an identity provider speak. 11: her other ids, a
//     rename, leaves under each, the operator's answers, and late workers.
//   - answered.kinds: A sponsor, her contractor, a kiosk and a subsidiary. 12: a move, leaves, overlapping ids, a
//     hire, sponsoring, extending and dismissing.
//   - certified.kinds: One person with a further account. 11: a certification's removal of either, a leave, a rehire,
//     leaving the scope, a stranger's leave, the operator's answers, restoring, and late workers.
//
// Each act meets every state that the acts before it can have led to, with their messages still under way. After it,
// messages are delivered in every order and any number of times, and a worker may die before and after each write. A
// history is not extended after an act that had no effect in any state.
//
// These promises of docs/design/architecture.md are held:
//
//   - Order: All orders give accounts with the same names and addresses, unless an operator acted or is needed, or
//     order does matter. At rest.
//   - Nothing lost: Every open step is taken, or is a review or a dead letter. Someone who truly works here has an
//     account. A certification's order is carried out, refused or called off. At rest.
//   - The right account: Each deletion, link, name, address and login rests on a true statement, on what an operator
//     was shown, or on a certification's order. What that removed is made again only by a restoration or a rehire. No
//     account has two people, and nobody gets two. In every state.
//   - On record: Each write to Helix has one history entry, or an intent that will give it one. In every state.
//   - No silent leaver: A true leaver has no account, or a review, a dead letter, a finding or an operator's
//     rejection. At rest.
//
// Every history is brought to rest: the workers finish, HR's last rosters are read once more, and three days pass.
//
// The shortest history that breaks a promise is printed as a story, with the order that broke it. Save it in testdata
// to play it alone. Two tests split statements into their events on purpose, and check that the exploration then finds
// a wrongful deletion.
//
// Workers take turns here, one at a time, and the ledger's conditions are modelled. Workers that overlap, and the real
// ledger, are for the simulation. Two people are too few for most bulk reviews, which have stories instead.
package story
