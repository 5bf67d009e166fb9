# Protection, the removal limit and the removal delay: docs/events.md.

== Protected accounts are never changed or deleted
set ProtectedLogins Root , *@ops.example
account root Sam Okoro root@a.example
account oncall Lee Park oncall@OPS.example
account KEY2 type=API
offboard 1 root@a.example
offboard 2 login=key2
update 3 harmless@a.example login=oncall
> account KEY2: no name; unlinked
> account oncall: Lee Park, oncall@OPS.example; unlinked
> account root: Sam Okoro, root@a.example; unlinked
> dead letter of 1: protected
> dead letter of 2: protected
> dead letter of 3: protected

== Protection is checked on the account as it is just before the deletion
set ProtectedLogins *@ops.example
onboard 1 Zoe Weber zoe@a.example
account zoe@a.example Zoe Weber zoe@ops.example
offboard 1
> account zoe@a.example: Zoe Weber, zoe@ops.example; of 1
> dead letter of 1: protected

== A protected account's change is settled by making it by hand
onboard 1 Zoe Weber zoe@a.example
set ProtectedLogins zoe@*
update 1 last=Lind
> account zoe@a.example: Zoe Weber; of 1
> dead letter of 1: protected
account zoe@a.example Zoe Lind zoe@a.example
replay
> account zoe@a.example: Zoe Lind; of 1

== The removal limit holds every removal until an operator has decided on all
set RemovalLimit 1
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
onboard 3 Lee Park lee@a.example
settle
offboard 1
settle
try offboard 2
> 2: held ben@a.example
offboard 2
wait 3d
offboard 3
> account ben@a.example: Ben Kato; of 2
> account lee@a.example: Lee Park; of 3
> review of 2, removal_limit: delete ben@a.example
> review of 3, removal_limit: delete lee@a.example
reject 2
approve 3
wait 1d
> account ben@a.example: Ben Kato; of 2
> finding on 2: an operator rejected the removal
offboard 2
> no account

== The removal limit is for any hour, and not the clock's
set RemovalLimit 2
roster
  10..14,Pat,Roe#,p#@a.example,IT,2020-01-06,
offboard 10
offboard 11
wait 65m
offboard 12
wait 50m
offboard 13
wait 9m
offboard 14
> 1 × account p#@a.example: Pat Roe#; of #
> 1 × review of #, removal_limit: delete p#@a.example

== Cancelling a leave ends its hold
set RemovalLimit 0
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1
> account zoe@a.example: Zoe Weber; of 1
> review of 1, removal_limit: delete zoe@a.example
cancel 1
> account zoe@a.example: Zoe Weber; of 1

== The removal delay lets a sudden leave be taken back, and a planned one is on time
set RemovalDelayHours 24
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
onboard 3 Lee Park lee@a.example
try offboard 1
> 1: waiting zoe@a.example; due at 2027-03-02 09:00:00Z; the deletion waits for RemovalDelayHours; a cancel until then keeps the account
offboard 1
offboard 2 on=2027-03-02
offboard 3
wait 23h
> account ben@a.example: Ben Kato; of 2
> account lee@a.example: Lee Park; of 3
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-03-02 09:00:00Z
> due for 2: offboard at 2027-03-03 00:00:00Z
> due for 3: offboard at 2027-03-02 09:00:00Z
# A repeated offboard does not start the delay anew.
cancel 1
offboard 3
wait 61m
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> due for 2: offboard at 2027-03-03 00:00:00Z
until 2027-03-03 00:00
> account zoe@a.example: Zoe Weber; of 1
