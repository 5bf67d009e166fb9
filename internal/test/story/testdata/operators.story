# Pausing, dismissing, linking and forgetting: docs/operating.md.

== A pause loses nothing, however long it lasts
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
account lpark Lee Park lee@a.example
pause
try update 1 last=Lind
> 1: paused zoe@a.example
update 1 last=Lind
offboard 2
onboard 3 Lee Park lee@a.example
wait 30d
onboard 4 Nia Stone nia@a.example
offboard 4 nia@a.example
> account ben@a.example: Ben Kato; of 2
> account lpark: Lee Park, lee@a.example; unlinked
> account zoe@a.example: Zoe Weber; of 1
> paused for 1: update
> paused for 2: offboard
> paused for 3: onboard
resume
> account lpark: Lee Park, lee@a.example; of 3
> account zoe@a.example: Zoe Lind; of 1

== A step that fails waits for the pause to end
helix down
onboard 1 Zoe Weber zoe@a.example
pause
wait 5d
> paused for 1: onboard
helix works
resume
> account zoe@a.example: Zoe Weber; of 1

== A dismissal passes the limit, the delay and a pause
set RemovalLimit 0
set RemovalDelayHours 48
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
account adm-zoe
link 1 adm-zoe also
offboard 2
wait 3d
pause
dismiss 1
> account ben@a.example: Ben Kato; of 2
> review of 2, removal_limit: delete ben@a.example

== A dismissal never passes protection
set ProtectedLogins root-*
onboard 1 Zoe Weber zoe@a.example
account root-zoe
account root-two
account adm-zoe
link 1 root-zoe also
link 1 root-two also
link 1 adm-zoe also
dismiss 1
> account root-two: no name; of 1, further
> account root-zoe: no name; of 1, further
> dead letter of 1: protected

== Only a rehire or a cancel undoes a dismissal
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
dismiss 1
wait 1h
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> no account
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-06-30
> no account
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> no account
offboard 1 on=2027-06-30
update 1 last=Lind
> no account
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> no account
wait 140d
roster
  1,Zoe,Weber,zoe@a.example,IT,2027-07-12,
> account zoe@a.example: Zoe Weber; of 1, made again
dismiss 1
wait 1h
cancel 1
> account zoe@a.example: Zoe Weber; of 1, made again

== A layoff can be approved ahead, for one date
set RemovalLimit 0
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
offboard 1 on=2027-03-05
offboard 2 on=2027-03-05
approve-ahead 1 2
wait 1d
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-03-06 00:00:00Z
> due for 2: offboard at 2027-03-06 00:00:00Z
offboard 1 on=2027-03-04
offboard 2 on=2027-03-05
until 2027-03-06 00:00
> account zoe@a.example: Zoe Weber; of 1
> review of 1, removal_limit: delete zoe@a.example

== A further account is never updated, and each deletion counts
set RemovalLimit 2
onboard 1 Zoe Weber zoe@a.example
account adm-1 Admin Account zoe@a.example
account adm-2
link 1 adm-1 also
link 1 adm-2 also
update 1 last=Lind
> account adm-1: Admin Account, zoe@a.example; of 1, further
> account adm-2: no name; of 1, further
> account zoe@a.example: Zoe Lind; of 1
offboard 1
> account adm-2: no name; of 1, further
> review of 1, removal_limit: delete adm-2
approve
> no account
onboard 1 Zoe Weber zoe@a.example
> account zoe@a.example: Zoe Weber; of 1, made again

== A further account goes with the one that the scope granted
set Scope department == "IT"
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account adm-1
account adm-2
link 1 adm-1 also
link 1 adm-2 also
roster
  1,Zoe,Weber,zoe@a.example,Sales,2015-07-11,
> no account

== A further account of someone without another is deleted too
account adm-1
account adm-2
link 1 adm-1 also
link 2 adm-2 also
onboard 1 Zoe Weber zoe@a.example
> account adm-1: no name; of 1, further
> account adm-2: no name; of 2, further
> account zoe@a.example: Zoe Weber; of 1
offboard 1
offboard 2 ben@a.example
> no account

== An unlinked account is left alone, and a newer onboard gives another
set LoginPattern {f}{last}
onboard 1 Zoe Weber zoe@a.example
account adm-zoe
link 1 adm-zoe also
unlink 1 adm-zoe
unlink 1 zweber
update 1 last=Lind
> account adm-zoe: no name; unlinked
> account zweber: Zoe Weber, zoe@a.example; unlinked
onboard 1 Zoe Weber zoe@a.example
> account adm-zoe: no name; unlinked
> account zweber: Zoe Weber, zoe@a.example; unlinked
> account zweber2: Zoe Weber, zoe@a.example; of 1
offboard 1
> account adm-zoe: no name; unlinked
> account zweber: Zoe Weber, zoe@a.example; unlinked

== A change of HR systems leaves nothing of the old id
set Scope department == "IT"
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account adm-zoe
link 1 adm-zoe also
hand 77 zoe@a.example
roster
  77,Zoe,Weber,zoe@a.example,IT,2015-07-11,
wait 1h
# The old system sends once more, and is then wound up.
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
wait 1h
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-28
> account adm-zoe: no name; of 77, further
> account zoe@a.example: Zoe Weber; of 77
try update 1 last=Lind
> 1: no_account; the account was handed to the id 77, and only that id's events reach it
roster
  77,Zoe,Weber,zoe@a.example,Sales,2015-07-11,
> no account

== An account that was handed to a mistyped id can be taken back
onboard 1 Zoe Weber zoe@a.example
offboard 1 on=2027-03-05
hand 11 zoe@a.example
hand 1 zoe@a.example
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-03-06 00:00:00Z
until 2027-03-06 00:00
onboard 11 Ben Kato ben@a.example
> account ben@a.example: Ben Kato; of 11

== A link to a mistyped id deletes nothing
account tnovak Tomas Novak t.novak@old.example
link 5 tnovak
roster
  5,Gus,Weiss,gus@a.example,IT,2017-03-06,2025-06-30
wait 2d
> account tnovak: Tomas Novak, t.novak@old.example; of 5
> review of 5, identity_change: delete tnovak
>   The account was linked before HR had named this id, and has neither their name nor their address. If the id was mistyped, unlink it.

== Someone who is forgotten has no details on record, and an old onboard makes no account
onboard 1 Zoe Weber zoe@a.example
forget 1
show 1
> on record for 1: Zoe, Weber, zoe@a.example
offboard 1
forget 1
again onboard
> no account
show 1
> on record for 1: nothing

== An approved removal is asked about again when a further account joins it
set RemovalLimit 0
onboard 1 Zoe Weber zoe@a.example
account adm-zoe
offboard 1
pause
approve
link 1 adm-zoe also
resume
> account adm-zoe: no name; of 1, further
> account zoe@a.example: Zoe Weber; of 1
> review of 1, removal_limit: delete zoe@a.example and adm-zoe

== A leaver whose account was unlinked needs nothing more
account zweber Zoe Weber zoe@a.example
link 1 zweber
unlink 1 zweber
offboard 1
> account zweber: Zoe Weber, zoe@a.example; unlinked

== An id whose account was handed on stays without one when it is forgotten
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
hand 77 zoe@a.example
forget 1
wait 1h
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> account zoe@a.example: Zoe Weber; of 77
