# Whose account it is: docs/reviews.md.

== An account is adopted by its address in any letter case, and similar addresses are left alone
account joiner ZOE WEBER Zoe@A.Example
account mover Ben Kato-Lind BEN@a.example
account leaver Lee Park Lee@a.example
account other1 Kim Roe klee@a.example
account other2 Kim Roe lee@a.example.b.example
onboard 1 Zoe Weber zoe@a.example
update 2 Ben Lind ben@a.example
offboard 3 lee@a.example
> account joiner: Zoe Weber, zoe@a.example; of 1
> account mover: Ben Lind, ben@a.example; of 2
> account other1: Kim Roe, klee@a.example; unlinked
> account other2: Kim Roe, lee@a.example.b.example; unlinked

== An offboard trusts a login, and an onboard does not
account ZWeber Sam Okoro sam@a.example
try onboard 1 Zoe Weber zoe@a.example login=zweber
> 1: dead_lettered as conflict
>   The login "zweber" of person "1" belongs to user old ZWeber, whose address is "sam@a.example". If that is their account, link it. If not, send a newer onboard with another person.principal_id.
offboard 9 login=zweber
> no account

== A linked person is reached by their account alone
onboard 1 Zoe Weber zoe@a.example
account boss Sam Okoro boss@a.example
offboard 1 boss@a.example
> account boss: Sam Okoro, boss@a.example; unlinked
> finding on 1: the unlinked boss may be theirs

== A leaver never gets an account that was made over a day after they left
account successor Lee Park lee@a.example made=2027-03-01
try offboard 1 lee@a.example on=2027-02-26
> 1: no_account; successor is left alone; user old successor was left alone: it was made after the person gave up the address or login
offboard 1 lee@a.example on=2027-02-26
> account successor: Lee Park, lee@a.example; unlinked
> finding on 1: the unlinked successor may be theirs
offboard 2 lee@a.example on=2027-02-28
> no account

== An account whose age is unknown is no leaver's without an operator
account successor Lee Park lee@a.example made=unknown
try offboard 1 lee@a.example on=2027-02-26
> 1: dead_lettered as conflict
>   The account "successor" (user old successor, created "unknownT00:00:00Z") matches person "1", but may have been made for someone else after they left. If it is theirs, link it to them.

== A reused address gets a new account, which the leaver's events cannot touch
onboard 1 Zoe Weber zoe@a.example
wait 1h
offboard 1 zoe@a.example
wait 1h
onboard 2 Zoe Weber zoe@a.example
settle
again offboard
offboard 1 zoe@a.example
> account zoe@a.example: Zoe Weber; of 2

== A joiner with a leaver's address waits for the removal
onboard 1 Zoe Weber zoe@a.example
pause
offboard 1
settle
onboard 2 Zoe Weiss zoe@a.example
resume
wait 2h
> account zoe@a.example: Zoe Weiss; of 2

== Namesakes are numbered
set LoginPattern {f}{last}
account JMuller Jan Muller jan@a.example
onboard 1 Jörg Müller one@a.example
onboard 2 Jörg Müller two@a.example
> account JMuller: Jan Muller, jan@a.example; unlinked
> account jmuller2: Jörg Müller, one@a.example; of 1
> account jmuller3: Jörg Müller, two@a.example; of 2
> or
> account JMuller: Jan Muller, jan@a.example; unlinked
> account jmuller2: Jörg Müller, two@a.example; of 2
> account jmuller3: Jörg Müller, one@a.example; of 1

== A name that gives no login is refused
set LoginPattern {f}{last}
try onboard 1 ★ ☆ taro@a.example
> 1: dead_lettered as invalid_event
>   No login can be made for person "1": {last} in the login pattern "{f}{last}" has no letter or digit that can be written in ASCII. Send a newer onboard with person.principal_id.

== Two people with one address get one account and one conflict
set LoginPattern u{id}
onboard 1 Zoe Weber zoe@a.example
onboard 2 Zoe Weber zoe@a.example
> account u1: Zoe Weber, zoe@a.example; of 1
> dead letter of 2: conflict
> or
> account u2: Zoe Weber, zoe@a.example; of 2
> dead letter of 1: conflict

== Two accounts with the address and the name are a dead letter until one is linked
account zweber Zoe Weber zoe@a.example
account zweber2 Zoe Weber zoe@a.example
onboard 1 Zoe Weber zoe@a.example
> account zweber: Zoe Weber, zoe@a.example; unlinked
> account zweber2: Zoe Weber, zoe@a.example; unlinked
> dead letter of 1: ambiguous
link 1 zweber2
replay
> account zweber: Zoe Weber, zoe@a.example; unlinked
> account zweber2: Zoe Weber, zoe@a.example; of 1

== A joiner's login that is another person's is a conflict
onboard 1 Zoe Weber zoe@a.example login=zw
try onboard 2 Ben Kato ben@a.example login=zw
> 2: dead_lettered as conflict
>   The account "zw" (user 1#1) matches person "2", but is linked to person "1". If they are the same person, link it to the new id. If not, correct the address or login, or wait until the other has left. Then replay.

== A colleague's address opens a review, which HR's correction ends
account sweber Soren Weber soren@a.example
onboard 1 Zoe Weber soren@a.example
wait 5d
again onboard
> account sweber: Soren Weber, soren@a.example; unlinked
> review of 1, weak_match: link sweber and change its first_name from "Soren" to "Zoe"
>   The account has their address, but not their name.
update 1 zoe@a.example
> account sweber: Soren Weber, soren@a.example; unlinked
> account zoe@a.example: Zoe Weber; of 1
offboard 1
> account sweber: Soren Weber, soren@a.example; unlinked

== A wrong address before the first day never costs the colleague
account sweber Soren Weber soren@a.example
onboard 1 Zoe Weber soren@a.example on=2027-03-15
onboard 2 Ben Kato soren@a.example on=2027-03-15
settle
update 1 zoe@a.example
offboard 2
until 2027-03-16 00:00
forget 2
> account sweber: Soren Weber, soren@a.example; unlinked
> account zoe@a.example: Zoe Weber; of 1
> review of 2, weak_match: link sweber and delete it
>   The account has their address, but not their name.
reject 2
offboard 2 soren@a.example
> account sweber: Soren Weber, soren@a.example; unlinked
> account zoe@a.example: Zoe Weber; of 1

== A review ends when the account is corrected, and outlasts an outage
account zweber Zoe Weber zoe@a.example status=DISABLE
onboard 1 Zoe Weber zoe@a.example
helix down
wait 3h
> account zweber: Zoe Weber, zoe@a.example; unlinked
> review of 1, weak_match: link zweber
>   The account has the status DISABLE, so they could not sign in until it is enabled in Helix.
> unfinished for 1: onboard, due by 2027-03-01 13:00:00Z
helix works
account zweber Zoe Weber zoe@a.example
wait 1d
> account zweber: Zoe Weber, zoe@a.example; of 1

== A service account beside their own is never theirs
account zweber Zoe Weber zoe@a.example
account svc Zoe Weber zoe@a.example
link 1 zweber
offboard 1 zoe@a.example
settle
offboard 1 zoe@a.example
> account svc: Zoe Weber, zoe@a.example; unlinked
> finding on 1: the unlinked svc may be theirs
onboard 1 Zoe Weber zoe@a.example
> account svc: Zoe Weber, zoe@a.example; unlinked
> account zweber: Zoe Weber, zoe@a.example; of 1, made again

== An account at the old domain is asked about, and not doubled
account zweber Zoe Weber zoe@old.example
account bkato Ben Kato ben@old.example
account lee@a.example Lee Park box7@a.example
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
offboard 3 lee@a.example
> account bkato: Ben Kato, ben@old.example; unlinked
> account lee@a.example: Lee Park, box7@a.example; unlinked
> account zweber: Zoe Weber, zoe@old.example; unlinked
> review of 1, possible_duplicate: link zweber and change its email from "zoe@old.example" to "zoe@a.example"
>   The account has their name, and their address but for the domain.
> review of 2, possible_duplicate: link bkato and change its email from "ben@old.example" to "ben@a.example"
>   The account has their name, and their address but for the domain.
> review of 3, possible_duplicate: link lee@a.example and delete it
>   The account has another address, but its login is their address.
approve 1 3
reject 2
> account ben@a.example: Ben Kato; of 2
> account bkato: Ben Kato, ben@old.example; unlinked
> account zweber: Zoe Weber, zoe@a.example; of 1

== A rename that overtakes the onboard still finds the account
account zweber Zoe Weber zoe@a.example
onboard 1 Zoe Weber zoe@a.example
update 1 zoe.weber@a.example
> account zweber: Zoe Weber, zoe.weber@a.example; of 1

== A former address with no name to go by is asked about
account zweber Zoe Weber zoe@a.example
request
  update 1 zoe@a.example
  update 1 zoe.weber@a.example
> account zweber: Zoe Weber, zoe@a.example; unlinked
> review of 1, weak_match: link zweber and change its email from "zoe@a.example" to "zoe.weber@a.example"
>   The account has a former address of theirs, and no name confirms it.

== A former address with their first name and another last name is asked about
account zlind Zoe Lind zoe@a.example
request
  update 1 Zoe Weber zoe@a.example
  update 1 zoe.weber@a.example
> account zlind: Zoe Lind, zoe@a.example; unlinked
> review of 1, possible_duplicate: link zlind and change its email from "zoe@a.example" to "zoe.weber@a.example", last_name from "Lind" to "Weber"
>   The account has a former address of theirs and their first name, but another last name.

== MatchOn address links whatever the name
set MatchOn address
account desk Sam Okoro zoe@a.example
onboard 1 Zoe Weber zoe@a.example
> account desk: Zoe Weber, zoe@a.example; of 1

== A former employee's row leaves a contractor's account alone
account contractor Sam Okoro desk7@a.example
roster
  1,Zoe,Weber,desk7@a.example,IT,2012-01-02,2020-01-31
> account contractor: Sam Okoro, desk7@a.example; unlinked
> review of 1, weak_match: link contractor and delete it
>   The account has their address, but not their name.

== An account that was adopted without a name is asked about when another name comes
account desk Sam Okoro zoe@a.example
update 1 zoe@a.example
settle
update 1 Zoe Weber
> account desk: Sam Okoro, zoe@a.example; of 1
> review of 1, identity_change: change desk's first_name from "Sam" to "Zoe", last_name from "Okoro" to "Weber"
>   The account was linked by its address alone, and another name is now given.

== A leaver's link is not made to an account from after their leave was recorded
pause
offboard 1 Lee Park lee@a.example on=2027-03-01
wait 5d
account successor Lee Park lee@a.example made=2027-03-05
resume
> account successor: Lee Park, lee@a.example; unlinked
> finding on 1: the unlinked successor may be theirs

== An account that a late offboard shows to be a successor's is not deleted
account successor Lee Park lee@a.example made=2027-03-01
update 1 Lee Park lee@a.example ago=9d
settle
offboard 1 ago=7d
> account successor: Lee Park, lee@a.example; of 1
> dead letter of 1: conflict

== A namesake's account is asked about for someone who never started
account zweber Zoe Weber zoe@a.example
onboard 1 Zoe Weber zoe@a.example on=2027-03-15
settle
offboard 1
> account zweber: Zoe Weber, zoe@a.example; unlinked
> review of 1, weak_match: link zweber and delete it
>   They never started, so the account with their address may be a namesake's.

== An address that is still to come points to no account
account zweber Zoe Weber zoe.weber@a.example
request
  update 1 Zoe Weber zoe@a.example
  update 1 zoe.weber@a.example on=2027-03-08
> account zweber: Zoe Weber, zoe.weber@a.example; unlinked
> due for 1: update at 2027-03-08 00:00:00Z
until 2027-03-08 00:00
> account zweber: Zoe Weber, zoe.weber@a.example; of 1
