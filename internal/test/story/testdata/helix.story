# Helix fails, lags, or is changed by hand.

== An outage loses nothing
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
helix down
update 1 last=Lind
offboard 2
onboard 3 Lee Park lee@a.example
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> unfinished for 1: update, due by 2027-03-01 10:00:00Z
> unfinished for 2: offboard, due by 2027-03-01 10:00:00Z
> unfinished for 3: onboard, due by 2027-03-01 10:00:00Z
> keeps failing: the message about 1 (update)
> keeps failing: the message about 2 (offboard)
> keeps failing: the message about 3 (onboard)
wait 2h
helix works
wait 1h
> account lee@a.example: Lee Park; of 3
> account zoe@a.example: Zoe Lind; of 1

== A change or a deletion that Helix refuses is a dead letter, which a replay settles
onboard 1 Zoe Weber zoe@a.example
helix refuses
update 1 last=Lind
> account zoe@a.example: Zoe Weber; of 1
> dead letter of 1: rejected
helix works
replay
> account zoe@a.example: Zoe Lind; of 1
helix refuses
offboard 1
> account zoe@a.example: Zoe Lind; of 1
> dead letter of 1: rejected
helix works
replay
> no account

== A joiner whom Helix refuses gets the details that HR corrects
helix refuses
onboard 1 Zoe Weber zoe@a.example
wait 2h
> dead letter of 1: rejected
helix works
update 1 zoe.weber@a.example
replay
wait 1h
> account zoe.weber@a.example: Zoe Weber; of 1

== Details that Helix says are another user's are a conflict
onboard 1 Zoe Weber zoe@a.example
helix clashes
try update 1 zoe.weber@a.example
> 1: dead_lettered as conflict
>   Helix says that another user has the new details of person "1". Correct one of the two, then replay. user already exists

== An account that Helix does not list yet is not made twice, and its leaver is found
set LoginPattern {f}{last}
helix lags
onboard 1 Zoe Weber zoe@a.example
offboard 1 zoe@a.example
wait 5m
helix works
wait 2h
> no account

== Two people with one address get one account, though Helix does not list it yet
set LoginPattern u{id}
onboard 1 Zoe Weber zoe@a.example
helix lags
onboard 2 Zoe Weber zoe@a.example
> account u1: Zoe Weber, zoe@a.example; of 1
> dead letter of 2: conflict

== A login that is left over in single sign-on is a conflict in the end
helix keeps zoe@a.example
onboard 1 Zoe Weber zoe@a.example
> unfinished for 1: onboard, due by 2027-03-01 10:00:00Z
> keeps failing: the message about 1 (onboard)
wait 2h
> dead letter of 1: conflict

== An account that was deleted by hand is missed by an update, and made again by an onboard
onboard 1 Zoe Weber zoe@a.example
delete-by-hand zoe@a.example
update 1 last=Lind
> dead letter of 1: account_missing
onboard 1 Zoe Lind zoe@a.example
replay
> account zoe@a.example: Zoe Lind; of 1, made again

== A leaver whose account was deleted by hand needs nothing more
onboard 1 Zoe Weber zoe@a.example
delete-by-hand zoe@a.example
try offboard 1
> 1: no_account zoe@a.example; the account had already been deleted
offboard 1
> no account

== An account that may have been beside one that was deleted by hand is asked about
onboard 1 Zoe Weber zoe@a.example
account svc Zoe Weber zoe@a.example
delete-by-hand zoe@a.example
onboard 1 Zoe Weber zoe@a.example
> account svc: Zoe Weber, zoe@a.example; unlinked
> review of 1, weak_match: link svc
>   They had another account, and this one may have existed beside it.
