// Package ledger keeps each person's record, the links between people and
// accounts, and the history, in one DynamoDB table.
//
// To change a record, take its [Lease] and save through that. One save is one
// transaction: the record, its link, its history and the removal limit move
// together or not at all.
//
// # Items
//
// Each is given as pk / sk:
//
//   - person#ID / record: What HR has said, the linked accounts, and any intent or review, as JSON in item_data. It
//     also carries the lease, the due time, and a digest of its entries in the index. Expires: never, since a leaver's
//     record stops a replayed joiner.
//   - person#ID / history#TIME#…: One history entry, as JSON in item_data. Expires: after HistoryDays.
//   - person#ID / alert: The ids that this person sponsors. It is written with a change to their leave, id or address,
//     and makes those due. Expires: after a day.
//   - account#USER_ID / link: The person whose account it is. Expires: 20 minutes after the account's deletion, so
//     that a worker that has just read it cannot adopt it.
//   - address#ADDRESS / claim: The person for whom an account with this address was created. It keeps two joiners with
//     one address from getting one each. Expires: when the account no longer has it.
//   - removals / gate: The last hour's deletions, and the number that are held. Expires: never.
//   - removals / held#person#ID: A held removal. Expires: when it is decided.
//   - removals / review#KIND#person#ID: Any other open review, with the id of its bulk review. The review itself is in
//     the record, so a bulk review of any size is many small items and transactions. Expires: when it is decided or
//     ends.
//   - pause#0 to pause#63 / pause: The pause, with who ordered it. The transaction that stores an intent or a link
//     checks one copy, so it costs no further call, and workers seldom cancel each other. Expires: on resume.
//   - scim#BLOCK / user#NUMBER#ID: A SCIM user, with the events that follow from them. It is due until a worker has
//     merged those into the record. A block has 200 users, in the order of creation. Expires: after DELETE, once
//     merged.
//   - scim-name#HASH; scim-key#HASH / name; ID: The user who has a userName; an externalId or an address. Expires:
//     when the user no longer has it.
//   - scim / sequence; counts: The last user's number; the users in each block, so that a page is found without
//     reading those before it. Expires: never.
//   - hr / read: When the last complete read of everyone began, for the alarm, and what came of the last read.
//     While one takes several invocations, long_read has its [LongRead], with a format of its own. Expires: never.
//   - mail / reviews: When the last mail looked at the markers, when it was sent, and until when a run is sending.
//     Without it, the next mail covers all that is open. Expires: never.
//   - mail / owed#TIME#…: A mail that a decider is to get, by a hash of their address. Expires: when it is sent, or
//     after 30 days.
//   - certifications / name#NAME: A certification: its state, dates and counts. Expires: never.
//   - certification#NAME#0 to #f / item#DECIDER#USER_ID: One of its accounts as it was at the start, with any
//     decision. DECIDER is a hash of the address, so a manager's page reads only their own. Expires: when it is closed
//     or cancelled.
//   - certification#NAME#removals / removal#user#USER_ID: That an account is to be removed. Expires: likewise.
//   - ledger / state: That the ledger is in use, and whether a restore is unfinished. Without it, the exports are
//     asked whether the table was lost. Expires: never.
//   - lock#audit / lock: The lease that lets one audit run at a time. Expires: never.
//
// The held# and review# items are markers. Each has marked_at, and deletes if approving deletes an account, so that a
// mail need not read the records. A marker from an earlier version has neither: it is in the first mail, and otherwise
// only in the reminders.
//
// A key's text of over 500 bytes is replaced by its SHA-256, after @ in place of #. The sparse index due orders the
// records that need a worker by due_at.
//
// # The index
//
// These items lead to a record whose id is not known. They follow from the record alone, change in its transaction,
// and go with forget. A reader believes only the record that they lead to. RECORD is that record's pk.
//
//   - index-name#mu / muller jurgen!juergen mueller#RECORD: Someone with a present or former name. Each word of it is
//     first in one item, in its plainest spelling, and its first two letters are in pk. After ! is what that spelling
//     lost.
//   - index-handle#HASH / #RECORD: Someone who has or had an address or a login, or had a user id. A present user id
//     has its link.
//   - index-crowded / #RECORD: Someone who would have over 36 of the two above, and has this instead. Every search
//     reads these records.
//   - lead#dismissed#HASH / lead: A dismissed person, by address.
//   - lead#starts#HASH / lead: Someone who was hired ahead and has no account, by address.
//   - lead#number#HASH / lead: Someone whose id has leading zeros or a source's name, by the bare number and the first
//     name.
//   - lead#wants#HASH / lead: A newcomer whose handover review is open, by the id that the account would come from.
//   - lead#misspells#HASH, lead#shares#HASH / lead: An id that differs from another in leading zeros, or that was
//     taken for a leaver, by that other id.
//   - index#ID / entries: A list of the person's items above, so that they can be removed whatever has become of the
//     record.
//   - index / state: Nothing. It says whether the index is complete, and how far a pass has come.
//
// Workers read the leads, each by its key, to notice one person under two ids. A lead has only the last person who was
// saved with it. A search by name reads at most 6,000 entries and 100 records, and says if that was not enough.
//
// # How it becomes complete
//
// The release function makes a pass over all records, in the time that each minute's due records leave, also in a
// pause but not in a dry run. It writes the entries that are missing and removes those that are left over. It takes no
// lease, passes over a record that a worker has, and writes no history. Its log has indexed with the number of people.
//
// The index is complete once a whole pass has found nothing to mend. Until then a search scans the table, which is
// slower and finds the same people. Workers do not scan, so until the first pass has ended they can miss a lead to a
// record from before the upgrade.
//
// A pass begins:
//
//   - After an upgrade or a rollback, which show as three minutes without this version's release function: Versions up
//     to format 2 pass over these items, and do not keep them up. Meanwhile searches scan.
//   - Five minutes after a pass that found something to mend: The earlier version's last workers may still have been
//     saving.
//   - After a handover of so many accounts that the index did not fit in its transaction: A transaction has at most
//     100 items.
//   - Every week: An earlier version of the tool may have changed a record. Until then a search can miss what it
//     added, and a name that it forgot stays in the index, so upgrade the tool with the stack.
//
// # Formats
//
// Each item has an item_format. A version reads every earlier format, and neither reads nor overwrites an item in a
// later one. An item has the lowest format that describes it, and goes back when it can.
//
//   - Format 1: All but those below. Former names, held removals and positions fit in it. An earlier version drops a
//     position, and the next read stores it again.
//   - Format 2: The pause, the markers of reviews, and SCIM's users and counters. A record while it has: a SCIM
//     userName, a review other than the removal limit's, an approval ahead, a remembered rejection, notice or
//     unlinking, a question to HR, a further account, a dismissal under way or overtaken by HR's offboard, a new id, a
//     delayed deletion, a stopped creation, an offboard that named another account, or an account that was deleted by
//     hand.
//   - Format 3: A record while it has an undone leave, or an account to make again; while it is part of the review of
//     an old file, or of a file of other people; or while a worker has put its deletion in a doubtful_record review,
//     or it has a handover or a from_backup one. A record while a certification's removal is pending, or keeps the
//     person from an account. A second id of someone's that has not been given their account. A sponsor's record and
//     alert, and any record whose id begins with sponsored: or unlinked:.
//
// Manifests and the stack's own messages carry a format in the same way:
//
//   - {"due":{"format":1,"person_id":"E1042"}}: From release to a worker: look at this record again.
//   - {"due":{"format":1,"person_id":"E1042","position":{…}}}: From intake to a worker: store this position, and take
//     no step. A position can also be part of the next two.
//   - {"due":{"format":2,"person_id":"E1042","events":[…],"withholding":{…}}}: From intake or the webhook to a worker:
//     a statement of several parts. withholding has the events that a read withheld, or says that it no longer does.
//     The format is 3 with over four events, or for a review of format 3. A statement of one event is sent as that
//     event.
//   - {"due":{"format":2,"person_id":"317","answers":"…","events":[…]}}: From intake to a worker: what the read before
//     a scheduled step gave.
//   - {"read":{"format":1,"person_id":"317"}}: To intake: read this person, or without an id everyone. With before, a
//     scheduled step waits for it.
//   - {"certify":{"format":1,"name":"2027-Q1"}}: To audit-search: go on starting or closing this certification, if the
//     ledger says so. CertifySchedule gives scheduled in place of a name.
//   - {"read":{"format":2,"preview":"previews/NAME"}}: From plan --hr to intake: read everyone, apply nothing, and
//     write NAME.hr-preview.json to RosterBucket, where it expires like a roster.
//   - {"read":{"format":3,"turn":"…"}}: From release to intake: go on with the long read, if it still waits for this
//     turn.
package ledger
