# What follows from events and their dates: docs/events.md.

== Someone joins, marries and leaves
onboard 1 Zoe Weber zoe@a.example
> account zoe@a.example: Zoe Weber; of 1
update 1 last=Lind zoe.lind@a.example
> account zoe@a.example: Zoe Lind, zoe.lind@a.example; of 1
offboard 1
> no account

== A joiner, a mover and a leaver end the same in every order
onboard 1 Zoe Weber zoe@a.example
update 1 last=Lind
offboard 1 zoe@a.example
wait 1h
> no account

== An offer is withdrawn
onboard 1 Zoe Weber zoe@a.example on=2027-03-08
wait 2d
offboard 1 zoe@a.example
wait 10d
> no account

== The start moves, and the fixed term stands
onboard 1 Zoe Weber zoe@a.example on=2027-03-04
offboard 1 on=2027-03-08
onboard 1 Zoe Weber zoe@a.example on=2027-03-06
until 2027-03-05 23:59
> due for 1: onboard at 2027-03-06 00:00:00Z
until 2027-03-08 23:59
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-03-09 00:00:00Z
wait 1m
> no account

== A resent joiner cancels nothing
onboard 1 Zoe Weber zoe@a.example
offboard 1 on=2027-03-07
wait 2d
onboard 1 Zoe Weber zoe@a.example
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-03-08 00:00:00Z
until 2027-03-08 00:00
> no account

== A leave is postponed
onboard 1 Zoe Weber zoe@a.example
offboard 1 on=2027-03-04
offboard 1 on=2027-03-08
until 2027-03-08 23:59
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-03-09 00:00:00Z
wait 1m
> no account

== An extension that is recorded late makes the account again
onboard 1 Zoe Weber zoe@a.example
offboard 1 on=2027-03-03
until 2027-03-06 09:00
> no account
offboard 1 on=2027-03-09
> account zoe@a.example: Zoe Weber; of 1, made again
> due for 1: offboard at 2027-03-10 00:00:00Z
until 2027-03-10 00:00
> no account

== A cancel withdraws a scheduled leave
onboard 1 Zoe Weber zoe@a.example
offboard 1 on=2027-03-05
cancel 1
wait 12d
> account zoe@a.example: Zoe Weber; of 1

== A cancel after the deletion makes the account again
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1
settle
try cancel 1
> 1: waiting; due at 2027-03-01 09:00:00Z; the next step is for the onboard function
cancel 1
> account zoe@a.example: Zoe Weber; of 1, made again

== A rehire is booked before the leave
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1 on=2027-03-04
onboard 1 Zoe Weber zoe@a.example on=2027-03-09
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-03-05 00:00:00Z
until 2027-03-08 23:59
> due for 1: onboard at 2027-03-09 00:00:00Z
wait 1m
> account zoe@a.example: Zoe Weber; of 1, made again

== An onboard and an offboard of one instant give no account
request
  onboard 1 Zoe Weber zoe@a.example ago=1h
  offboard 1 ago=1h1us
wait 2d
> no account

== Dates take effect in the person's zone, or else the stack's
set TimeZone America/Los_Angeles
onboard 1 Zoe Weber zoe@a.example on=2027-03-05 zone=Asia/Tokyo
update 1 last=Lind on=2027-03-10
offboard 1 on=2027-03-14
> due for 1: onboard at 2027-03-04 15:00:00Z
until 2027-03-04 15:00
> account zoe@a.example: Zoe Weber; of 1
> due for 1: update at 2027-03-10 08:00:00Z
until 2027-03-10 08:00
# The clocks change on her last day.
> account zoe@a.example: Zoe Lind; of 1
> due for 1: offboard at 2027-03-15 07:00:00Z
until 2027-03-15 07:00
> no account

== An update that overtakes its onboard is kept, and the login is the onboard's
set LoginPattern {f}{last}
try update 1 last=Lind
> 1: no_account
update 1 last=Lind
onboard 1 Zoe Weber zoe@a.example ago=1d
> account zweber: Zoe Lind, zoe@a.example; of 1

== Old events change nothing, however late they come
onboard 1 Zoe Weber zoe@a.example
update 1 last=Earlier ago=1h
> account zoe@a.example: Zoe Weber; of 1
offboard 1 zoe@a.example
wait 500d
again onboard
again update
again offboard
> no account

== A login cannot change, and the rest still applies
onboard 1 Zoe Weber zoe@a.example
try update 1 Zoë login=other auth=LDAP
> 1: updated zoe@a.example; principal_id was not applied: Helix cannot change a login; auth_type was not applied: Helix cannot change it
update 1 Zoë login=other
> account zoe@a.example: Zoë Weber; of 1

== Someone who is reinstated gets their login back, unless it is left over
set LoginPattern {f}{last}
onboard 1 Zoe Weber zoe@a.example on=2027-03-03
update 1 last=Webber
wait 3d
update 1 last=Lind lind@a.example
settle
offboard 1
settle
onboard 1 Zoe Lind zoe.lind@a.example
> account zwebber: Zoe Lind, zoe.lind@a.example; of 1, made again
offboard 1
helix keeps zwebber
onboard 1 Zoe Lind zoe.lind@a.example
wait 2h
> account zlind: Zoe Lind, zoe.lind@a.example; of 1, made again

== A worker says what came of each event
account bkato Ben Kato ben@a.example
account ext Eva Stone eva@a.example type=EXTERNAL_PERSON
onboard 1 Zoe Weber zoe@a.example
try onboard 3 Nia Park nia@a.example
try onboard 3 Nia Park nia@a.example on=2027-03-08
try onboard 2 Ben Kato ben@a.example
try update 1 last=Lind
try update 1 last=Weber
try offboard 1 on=2027-03-31
try offboard 1
try offboard 4 eva@a.example
try offboard 5 nobody@a.example
try offboard 5
> 3: created nia@a.example
> 3: waiting; due at 2027-03-08 00:00:00Z
> 2: adopted bkato
> 1: updated zoe@a.example
> 1: unchanged zoe@a.example
> 1: waiting zoe@a.example; due at 2027-04-01 00:00:00Z
> 1: deleted zoe@a.example
> 4: deleted ext; an external user loses their rights, but can still sign in: block them at the identity provider too
> 5: no_account
> 5: dead_lettered as unmatched
>   The departure of person "5" is recorded, but they have no linked account, and no address or login to look for one by. Send the offboard again with person.email or person.principal_id.

== A dry run says what would be done
account bkato Ben Kato ben@a.example
dry-run onboard 1 Zoe Weber zoe@a.example
dry-run update 2 ben@a.example
dry-run update 2 Ben Kato-Lind ben@a.example
dry-run update 2 last=Novak ben@a.example
dry-run offboard 2 ben@a.example
> 1: would_create zoe@a.example
> 2: would_adopt bkato
> 2: would_update bkato
> 2: review bkato; weak_match
> 2: would_delete bkato
